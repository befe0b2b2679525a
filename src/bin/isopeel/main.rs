//! The `isopeel` command: point files in, a mesh file out. `docs/command.md` is its manual.

mod allocator;
mod args;
mod demo;
mod failure;
mod finishing;
mod ground;
mod interrupt;
mod outputs;
mod pipeline;
mod preview;
mod progress;
mod report;
mod summary;
mod symptoms;
mod tiled;

use std::process::ExitCode;

use clap::Parser;

use args::Args;
use failure::Failure;

fn main() -> ExitCode {
    let args = Args::parse().with_demo_defaults();
    let result = pipeline::run(&args);
    interrupt::obey();
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(Failure::Input(message)) => {
            summary::say(&format!("error: {message}"));
            ExitCode::from(1)
        }
        Err(Failure::Memory(message)) => {
            summary::say(&format!("error: {message}\nhint: {}", summary::memory_hint(&args)));
            ExitCode::from(1)
        }
        Err(Failure::Usage(message)) => {
            summary::say(&format!("error: {message}\n\nFor more information, try '--help'."));
            ExitCode::from(2)
        }
    }
}
