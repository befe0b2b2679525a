//! The floating-point control register.
//!
//! Hosts turn on traps (Open CASCADE), flush-to-zero (fast-math libraries) or another rounding mode,
//! and each of them breaks exact predicates. The register is set in assembly, since Rust assumes the
//! default state and calls the intrinsics that change it undefined.

/// Runs `work` in the IEEE 754 default state, and restores the caller's state even on a panic.
pub(crate) fn with_default<T>(work: impl FnOnce() -> T) -> T {
    struct Restore(register::State);
    impl Drop for Restore {
        fn drop(&mut self) {
            register::write(self.0);
        }
    }

    /// A call that is not inlined keeps the compiler from moving arithmetic across the switch.
    #[inline(never)]
    fn apart<T>(work: impl FnOnce() -> T) -> T {
        work()
    }

    let _restore = Restore(register::read());
    register::write(register::DEFAULT);
    std::hint::black_box(apart(std::hint::black_box(work)))
}

#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
mod register {
    use std::arch::asm;

    /// MXCSR, and the environment of the x87 unit, which some C runtimes' `cos` still uses.
    pub type State = (u32, [u32; 7]);
    /// Every exception masked, rounding to nearest, subnormals kept, and the x87 stack empty.
    pub const DEFAULT: State = (0x1f80, [0x037f, 0, 0xffff, 0, 0, 0, 0]);

    /// This also masks the x87 exceptions, so a `write` must follow.
    pub fn read() -> State {
        let (mut sse, mut x87) = DEFAULT;
        // SAFETY: stores 4 and 28 bytes in locals of those sizes.
        unsafe {
            asm!("stmxcsr [{}]", "fnstenv [{}]", in(reg) &raw mut sse, in(reg) &raw mut x87, options(nostack));
        }
        (sse, x87)
    }

    pub fn write((sse, x87): State) {
        // SAFETY: the values are the defaults or ones that the registers held before.
        unsafe {
            asm!("ldmxcsr [{}]", "fldenv [{}]", in(reg) &raw const sse, in(reg) &raw const x87, options(nostack));
        }
    }
}

#[cfg(target_arch = "aarch64")]
mod register {
    use std::arch::asm;

    /// FPCR and FPSR.
    pub type State = (u64, u64);
    /// No traps, rounding to nearest, subnormals kept.
    pub const DEFAULT: State = (0, 0);

    pub fn read() -> State {
        let (control, status);
        // SAFETY: reads two registers that user code may read.
        unsafe {
            asm!("mrs {}, fpcr", "mrs {}, fpsr", out(reg) control, out(reg) status, options(nostack, preserves_flags))
        };
        (control, status)
    }

    pub fn write((control, status): State) {
        // SAFETY: the values are the defaults or ones that the registers held before.
        unsafe { asm!("msr fpcr, {}", "msr fpsr, {}", in(reg) control, in(reg) status, options(nostack)) };
    }
}

/// Elsewhere the host must call in the default state.
#[cfg(not(any(target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64")))]
mod register {
    #[derive(Clone, Copy)]
    pub struct State;
    pub const DEFAULT: State = State;

    pub fn read() -> State {
        State
    }

    pub fn write(_: State) {}
}
