//! The result of a reconstruction, and its report.

mod arrays;
mod assemble;
mod check;
mod extract;
mod report;
mod standing;

pub use arrays::Mesh;
pub use report::Report;
