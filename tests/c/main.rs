//! The C ABI, tested from C against the shared library that cargo built.

mod examples;
mod header;
mod program;

use program::Program;

fn passes(source: &str) {
    let output = Program::compile(&format!("tests/c/{source}")).run(&[]);
    // The programs are silent when they pass, so this also shows that the library prints nothing.
    assert_eq!(output, "");
}

#[test]
fn bad_arguments_get_a_status_and_a_message() {
    passes("arguments.c");
}

#[test]
fn results_reach_the_callers_buffers() {
    passes("results.c");
}

#[test]
fn shorter_and_longer_structs_work() {
    passes("struct_sizes.c");
}

#[test]
fn the_hosts_floating_point_state_changes_nothing_and_is_kept() {
    passes("float_state.c");
}

#[test]
fn files_are_read_and_written_or_said_to_be_unsupported() {
    let formats = if cfg!(feature = "io") { "present" } else { "absent" };
    assert_eq!(Program::compile("tests/c/files.c").run(&[formats]), "");
}

#[test]
fn meshes_are_finished_or_that_is_said_to_be_unsupported() {
    let steps = if cfg!(feature = "finish") { "present" } else { "absent" };
    assert_eq!(Program::compile("tests/c/finish.c").run(&[steps]), "");
}

/// These ask the system what the library has done to the process.
#[cfg(target_os = "linux")]
mod the_host_survives {
    use super::{Program, passes, program};

    #[test]
    fn several_threads_at_once() {
        passes("threads.c");
    }

    #[test]
    fn a_cancel_at_any_moment() {
        passes("cancel.c");
    }

    #[test]
    fn running_out_of_memory_or_threads() {
        passes("memory.c");
    }

    #[test]
    fn loading_and_unloading_200_times() {
        let library = program::library_folder().join("libisopeel.so");
        assert_eq!(Program::compile_alone("tests/c/unload.c").run(&[library.to_str().unwrap()]), "");
    }
}
