//! Compiling and running C programs.

use std::env;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use tempfile::TempDir;

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// Cargo builds the shared library beside the test programs.
pub fn library_folder() -> PathBuf {
    env::current_exe().unwrap().parent().unwrap().to_owned()
}

/// A compiled C program, in a folder of its own.
pub struct Program(TempDir);

impl Program {
    /// Compiles `source`, with warnings as errors, and links it to the shared library.
    pub fn compile(source: &str) -> Self {
        let folder = library_folder().display().to_string();
        Self::link(source, &[&format!("-L{folder}"), &format!("-Wl,-rpath,{folder}"), "-lisopeel"])
    }

    /// Compiles `source` without the library.
    pub fn compile_alone(source: &str) -> Self {
        Self::link(source, if cfg!(target_os = "linux") { &["-ldl"] } else { &[] })
    }

    fn link(source: &str, libraries: &[&str]) -> Self {
        let program = Self(tempfile::tempdir().unwrap());
        let target = env!("ISOPEEL_TARGET");
        let compiler = cc::Build::new().target(target).host(target).opt_level(1).cargo_metadata(false).get_compiler();
        let output = compiler
            .to_command()
            .current_dir(repository())
            .args(["-std=c11", "-pedantic", "-Wall", "-Wextra", "-Werror", "-pthread", "-Iinclude", source, "-o"])
            .arg(program.path())
            .args(libraries)
            .arg("-lm")
            .output()
            .expect("a C compiler is installed");
        assert!(output.status.success(), "{source}:\n{}", String::from_utf8_lossy(&output.stderr));
        program
    }

    fn path(&self) -> PathBuf {
        self.0.path().join("program").with_extension(env::consts::EXE_EXTENSION)
    }

    pub fn try_run(&self, arguments: &[&str]) -> Output {
        // Cargo's search path comes before the program's own, and may lead to a library of another build.
        let mut command = Command::new(self.path());
        command.env_remove("LD_LIBRARY_PATH").env_remove("DYLD_FALLBACK_LIBRARY_PATH");
        command.args(arguments).current_dir(self.0.path()).output().unwrap()
    }

    /// The standard output of a run that succeeds and leaves standard error empty.
    pub fn run(&self, arguments: &[&str]) -> String {
        let output = self.try_run(arguments);
        let [printed, errors] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
        assert!(output.status.success() && errors.is_empty(), "{}\n{printed}{errors}", output.status);
        printed.replace("\r\n", "\n")
    }
}
