//! Which part each face is in.

use super::Mesh;
use crate::error::Result;
use crate::runtime::{Context, Forest, Stage, Task};

impl Mesh {
    /// For each face, the connected part that it is in. Parts are numbered from 0 by falling number of faces, so the
    /// faces with a 0 are the main object.
    pub fn face_parts(&self, context: &Context) -> Result<Vec<u32>> {
        Task::run(context, Stage::Extract, |task| {
            // No vertex is pinched, so faces that share one are in one part.
            let mut parents = Forest::of_faces(task, self.vertices.len(), self.faces.iter().copied())?;
            let mut forest = Forest::new(&mut parents);
            let mut parts = task.collect(self.faces.iter().map(|face| forest.root(face[0]) as u32))?;
            let mut sizes = task.filled(self.vertices.len(), 0u32)?;
            parts.iter().for_each(|&root| sizes[root as usize] += 1);
            let mut roots = task.collect((0..sizes.len() as u32).filter(|&root| sizes[root as usize] > 0))?;
            task.sort_by(&mut roots, &|&a, &b| sizes[b as usize].cmp(&sizes[a as usize]).then(a.cmp(&b)))?;
            let mut numbers = sizes;
            (0..).zip(roots.iter()).for_each(|(number, &root)| numbers[root as usize] = number);
            parts.iter_mut().for_each(|part| *part = numbers[*part as usize]);
            Ok(parts.into_vec())
        })
    }
}
