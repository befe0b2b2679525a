//! The default method, a box at a time: for clouds beyond one memory, or beyond one machine.
//!
//! A [`Layout`] cuts space into tiles. A [`Join`] hands out a [`Job`] for each, in rounds, and takes back a small
//! summary. A [`Tile`] is meshed from its own points and a halo, and is redone with a wider halo if that was too
//! thin, or if it disagrees with a neighbor. In the last round each tile gives its [`Piece`] of the mesh. The
//! caller moves the points and keeps the tiles, wherever it likes: `docs/large-clouds.md` has more.
//!
//! ```
//! use isopeel::tiles::{Join, Layout, Step, Tile};
//! use isopeel::{Context, Options};
//!
//! let context = Context::new();
//! let cloud: Vec<[f64; 3]> = (0..10_000).map(|i| [f64::from(i % 100), f64::from(i / 100), 0.0]).collect();
//! let sample: Vec<[f64; 3]> = cloud.iter().copied().step_by(7).collect();
//! let mut join = Join::new(&context, Layout::new(&context, sample.as_slice(), 4)?, &Options::default())?;
//!
//! let (mut tiles, mut faces) = (std::collections::HashMap::<usize, Tile>::new(), 0);
//! while join.report().is_none() {
//!     for (index, step) in join.pending().collect::<Vec<_>>() {
//!         let job = join.job(&context, index)?;
//!         let tile = if step == Step::Mesh {
//!             let (ids, points): (Vec<u64>, Vec<[f64; 3]>) = (0..).zip(&cloud).filter(|(_, at)| job.wants(**at)).unzip();
//!             Tile::mesh(&context, &job, points.as_slice(), &ids)?
//!         } else {
//!             tiles[&index].revise(&context, &job)?
//!         };
//!         join.accept(&context, tile.summary())?;
//!         tiles.insert(index, tile);
//!     }
//! }
//! for (index, tile) in &tiles {
//!     faces += tile.finish(&context, &join.job(&context, *index)?)?.faces().len();
//! }
//! assert_eq!(faces, 2 * 99 * 99);
//! # Ok::<(), isopeel::Error>(())
//! ```

mod engine;
mod excerpt;
mod faults;
mod halo;
mod job;
mod join;
mod layout;
mod piece;
mod settled;
mod soundness;
mod stored;
mod summary;
mod tile;
mod wire;

pub use job::{Job, Step, check};
pub use join::Join;
pub use layout::Layout;
pub use piece::Piece;
#[cfg(feature = "io")]
pub(crate) use stored::{Input, Stored};
pub use tile::Tile;
