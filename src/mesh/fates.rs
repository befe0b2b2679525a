//! What became of each input point.

use super::Mesh;
use crate::cloud::{Cloud, Fate};
use crate::error::Result;
use crate::methods::Candidates;
use crate::runtime::Task;

impl Mesh {
    /// What became of each input point when the mesh was made. Finishing changes none.
    pub fn fates(&self) -> &[Fate] {
        &self.fates
    }

    /// Sets the fates of a mesh that was made from the `candidates` on `input`.
    pub(crate) fn settle_fates(&mut self, task: Task, input: &Cloud, candidates: &dyn Candidates) -> Result<()> {
        let (mut fates, cloud) = (task.tabulate(input.fates.len(), |point| input.fates[point])?, candidates.cloud());
        let strays = candidates.strays().iter().map(|&point| &cloud.sources[point as usize]);
        strays.chain(candidates.dropped()).for_each(|&source| fates[source as usize] = Fate::Outlier);
        cloud.fused.iter().for_each(|&[_, source]| fates[source as usize] = Fate::Fused);
        if self.vertices.are(&input.points) {
            Fate::Used.befall(&mut fates, self.sources.iter().copied());
        } else {
            self.sources.iter().for_each(|&source| fates[source as usize] = Fate::Used);
        }
        self.fates = fates;
        Ok(())
    }

    /// Counts the fates into the report. A solid is made on other points than those which its method counted.
    pub(crate) fn count_fates(&mut self) {
        let count = |wanted: Fate| self.fates.iter().filter(|&&fate| fate == wanted).count();
        let report = &mut self.report;
        [report.outliers, report.points_fused, report.points_unused] =
            [Fate::Outlier, Fate::Fused, Fate::Unused].map(count);
    }
}
