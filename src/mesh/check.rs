//! The validity check, on a finished mesh.

use super::Mesh;
use crate::error::{Error, ErrorKind, Result};
use crate::runtime::{Context, Stage, Task};
use crate::surface::validity::first_defect_in;

impl Mesh {
    /// Tests exactly that the mesh is [valid](Mesh), from its vertices and faces alone.
    ///
    /// Every mesh should pass. One that does not gives [`InvalidMesh`](ErrorKind::InvalidMesh), with a message
    /// that names the faces, edge or vertex at fault.
    pub fn check(&self, context: &Context) -> Result<()> {
        Task::run(context, Stage::Extract, |task| {
            match first_defect_in(task, &self.vertices, self.unit, &self.faces)? {
                Some(defect) => Err(Error::new(ErrorKind::InvalidMesh, format!("the mesh is not valid: {defect}"))),
                None => Ok(()),
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use crate::{Context, ErrorKind, Mesh, Options, reconstruct};

    fn bowl(scale: f64) -> Mesh {
        let place = |x: f64, y: f64| [x, y, (x * x + y * y) / 64.0].map(|coordinate| coordinate * scale);
        let points: Vec<_> = (0..400).map(|i| place(f64::from(i % 20), f64::from(i / 20))).collect();
        reconstruct(&Context::new(), points.as_slice(), &Options::default()).unwrap()
    }

    #[test]
    fn a_mesh_of_any_size_passes_until_it_is_damaged() {
        for scale in [1e-300, 1.0, 1e300] {
            let mut mesh = bowl(scale);
            assert_eq!(mesh.check(&Context::new()), Ok(()));
            mesh.faces[9] = mesh.faces[5];
            let error = mesh.check(&Context::new()).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::InvalidMesh);
            mesh.faces[9][0] = mesh.faces[9][1];
            let error = mesh.check(&Context::new()).unwrap_err();
            assert_eq!(error.to_string(), "the mesh is not valid: face 9 is flat");
        }
    }

    #[test]
    fn the_check_keeps_to_the_memory_limit() {
        let context = Context::new();
        context.set_memory_limit(Some(20_000));
        assert_eq!(bowl(1.0).check(&context).unwrap_err().kind(), ErrorKind::OutOfMemory);
    }
}
