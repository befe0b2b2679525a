//! A mesh whose tiles are on a disk.

use std::io::Write;
use std::ops::Range;
use std::path::PathBuf;

use super::columns::{Column, Columns};
use super::rounds::Rounds;
use super::sizes;
use super::spool::{Palette, Spool};
use crate::error::{Error, ErrorKind, Result};
use crate::io::message::{invalid, past_limit};
use crate::io::write::{self, MeshFormat, Outline, WriteOptions};
use crate::mesh::{Report, mean_color};
use crate::options::Options;
use crate::points::Precision;
use crate::runtime::{Context, Stage, Step, Task};
use crate::tiles::{self, Piece};

/// What a run that outgrows its memory tries next: how many times as many tiles, and what share of the halo.
const ATTEMPTS: [(usize, f64); 4] = [(1, 1.0), (2, 1.0), (4, 0.5), (8, 0.25)];

/// The mesh of a [`Spool`], in temporary files.
#[derive(Debug)]
pub struct TiledMesh {
    rounds: Rounds,
    report: Report,
    halo_share: f64,
    precision: Precision,
    palette: Palette,
    crs: Option<String>,
    folder: PathBuf,
    /// Whether the faces wind clockwise, so that the normals are written reversed.
    reversed: bool,
    options: WriteOptions,
}

impl Spool {
    /// Meshes the points in as few tiles as fit in the memory that was given for them. The context's own limit
    /// should be the same.
    ///
    /// # Errors
    /// Those of [`tiles::check`]; [`Io`](ErrorKind::Io) when the disk is full;
    /// [`OutOfMemory`](ErrorKind::OutOfMemory) when no size of tile fits; and
    /// [`NoSurface`](ErrorKind::NoSurface).
    pub fn mesh(mut self, context: &Context, options: &Options) -> Result<TiledMesh> {
        tiles::check(options)?;
        let points = self.read - self.skipped - self.repeats;
        let (fewest, mut attempt) = (sizes::tiles(points, self.memory, self.has_sensors())?, 0);
        let (rounds, halo_share) = loop {
            let (tiles, share) = (fewest * ATTEMPTS[attempt].0, ATTEMPTS[attempt].1);
            attempt += 1;
            match Task::run(context, Stage::Filter, |task| Rounds::run(task, &mut self, tiles, share, options)) {
                Err(error) if error.kind() == ErrorKind::OutOfMemory && attempt < ATTEMPTS.len() => {}
                Err(error) if error.kind() == ErrorKind::OutOfMemory => {
                    let message = format!("even one of {tiles} tiles does not fit in the memory limit with its halo");
                    return Err(Error::new(error.kind(), message));
                }
                rounds => break (rounds?, share),
            }
        };
        let mut report = rounds.join.report().cloned().unwrap_or_default();
        let count = |points: u64| usize::try_from(points).unwrap_or(usize::MAX);
        report.points_read = count(self.read);
        report.points_skipped += count(self.skipped);
        report.points_merged += count(self.repeats);
        Ok(TiledMesh {
            rounds,
            report,
            halo_share,
            precision: self.precision,
            crs: self.crs().map(str::to_owned),
            palette: self.palette,
            folder: self.folder,
            reversed: options.reverse_winding,
            options: WriteOptions::default(),
        })
    }
}

impl TiledMesh {
    /// What became of the points, and the mesh's topology.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// Chooses the precision and the up axis of the files that it writes.
    pub fn with_options(self, options: WriteOptions) -> Self {
        Self { options, ..self }
    }

    /// The number of tiles.
    pub fn tiles(&self) -> usize {
        self.rounds.join.layout().tiles()
    }

    /// How many points were meshed, counting each again for every halo that it was in, and every tile that was
    /// redone.
    pub fn points_meshed(&self) -> u64 {
        self.rounds.points_meshed
    }

    /// Whether the halos had to be narrowed to fit in the memory. The mesh is valid all the same, but near a seam
    /// its faces may differ from those of a run in memory.
    pub fn has_narrow_halos(&self) -> bool {
        self.halo_share < 1.0
    }

    /// Whether 32-bit indices reach every vertex, as [`write`](Self::write) needs.
    pub fn fits_one_file(&self) -> bool {
        u32::try_from(self.report.vertices).is_ok()
    }

    /// Writes the mesh, with the input's colors and, if asked, with vertex normals. Returns what the user should
    /// know, as [`MeshView::write`](crate::io::MeshView::write) does.
    ///
    /// # Errors
    /// [`Io`](ErrorKind::Io) when `target` or a temporary file fails, and
    /// [`LimitExceeded`](ErrorKind::LimitExceeded) when the format cannot hold the mesh.
    pub fn write(
        &self,
        context: &Context,
        target: &mut (dyn Write + Send),
        format: MeshFormat,
        with_normals: bool,
    ) -> Result<Vec<String>> {
        if !self.fits_one_file() {
            return Err(past_limit(format!("{} vertices are too many for one file", self.report.vertices)));
        }
        self.write_tiles(context, 0..self.tiles(), target, format, with_normals)
    }

    /// Whether a tile owns any face. One that does not has nothing to write.
    pub fn has_faces(&self, tile: usize) -> bool {
        self.rounds.join.has_faces(tile)
    }

    /// [`write`](Self::write) for the faces of one tile. The vertices on its border are in its neighbors too.
    ///
    /// # Errors
    /// As for [`write`](Self::write), and [`InvalidArgument`](ErrorKind::InvalidArgument) when the tile has no
    /// faces.
    pub fn write_tile(
        &self,
        context: &Context,
        tile: usize,
        target: &mut (dyn Write + Send),
        format: MeshFormat,
        with_normals: bool,
    ) -> Result<Vec<String>> {
        if !self.has_faces(tile) {
            return Err(invalid(format!("tile {tile} has no faces")));
        }
        self.write_tiles(context, tile..tile + 1, target, format, with_normals)
    }

    fn write_tiles(
        &self,
        context: &Context,
        tiles: Range<usize>,
        target: &mut (dyn Write + Send),
        format: MeshFormat,
        with_normals: bool,
    ) -> Result<Vec<String>> {
        const PIECES: Step = Step::new("pieces", 3);
        const FILE: Step = Step::new("file", 2);
        Task::run(context, Stage::Write, |task| {
            let plan = task.plan(&[PIECES, FILE]);
            let columns = self.columns(plan.step(PIECES), tiles, format, with_normals)?;
            write::write(plan.step(FILE), &columns, target, format)
        })
    }

    /// The arrays of all tiles as one mesh, or of one tile by itself.
    fn columns(&self, task: Task, tiles: Range<usize>, format: MeshFormat, has_normals: bool) -> Result<Columns> {
        let (precision, has_colors) = (self.precision, self.palette.is_used());
        let column = || Column::new(&self.folder);
        let mut columns = Columns {
            outline: Outline {
                vertices: 0,
                faces: 0,
                cap_faces: 0,
                precision,
                options: self.options,
                has_colors,
                has_normals,
            },
            crs: self.crs.clone(),
            positions: column()?,
            colors: column()?,
            normals: column()?,
            faces: column()?,
            corners: column()?,
        };
        // Each piece is stored while the next is made, since storing keeps only one thread busy.
        let mut ready: Option<Piece> = None;
        for done in 0..=tiles.len() {
            let (task, next) = (task.share(done..done + 1, tiles.len()), tiles.clone().nth(done));
            let store = |piece: Piece| self.append(task, &mut columns, &piece, format, tiles.len() == 1);
            let make = || next.map(|tile| self.rounds.piece(task, tile, has_normals)).transpose();
            let (stored, made) = task.join(|| ready.take().map_or(Ok(()), store), make);
            stored?;
            // There may not have been room for both.
            ready = made.or_else(|error| if error.kind() == ErrorKind::OutOfMemory { make() } else { Err(error) })?;
        }
        Ok(columns)
    }

    fn append(
        &self,
        task: Task,
        columns: &mut Columns,
        piece: &Piece,
        format: MeshFormat,
        is_alone: bool,
    ) -> Result<()> {
        let (positions, faces) = (piece.vertices(), piece.faces());
        let vertices = if is_alone { positions.len() } else { piece.owned_vertices() };
        let position = |vertex: usize| positions[vertex].map(f64::to_ne_bytes);
        let numbers = piece.numbers();
        let number = |corner: u32| if is_alone { corner } else { numbers[corner as usize] as u32 }.to_ne_bytes();
        columns.outline.vertices += vertices;
        columns.outline.faces += faces.len();
        columns.positions.extend(task, vertices, position)?;
        columns
            .faces
            .extend(task, faces.len(), |at| [number(faces[at][0]), number(faces[at][1]), number(faces[at][2])])?;
        if columns.outline.has_colors {
            let color = |at: usize| mean_color(piece.ids()[at], piece.fused(), |id| self.palette.color(id));
            columns.colors.extend(task, vertices, |at| color(at).map(u8::to_ne_bytes))?;
        }
        if columns.outline.has_normals {
            let sign = if self.reversed { -1.0 } else { 1.0 };
            columns.normals.extend(task, vertices, |at| piece.normals()[at].map(|x| (sign * x).to_ne_bytes()))?;
        }
        if self.options.is_single(format) {
            columns.corners.extend(task, 3 * faces.len(), |at| position(faces.as_flattened()[at] as usize))?;
        }
        Ok(())
    }
}
