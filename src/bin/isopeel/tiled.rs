//! A run under `--memory-limit`, which goes by way of tiles on a disk when the cloud does not fit.

use std::path::{Path, PathBuf};

use isopeel::io::tiled::{Intake, Spool, TiledMesh};
use isopeel::io::{MeshFormat, Source};
use isopeel::{Context, ErrorKind, tiles};

use crate::args::Args;
use crate::failure::{Failure, Result};
use crate::finishing::tagged;
use crate::outputs::{self, Outputs, is_standard, name};

/// The bytes of the limit that are left for the large arrays. The rest is for the program, its stacks, the
/// readers' buffers, and what the allocator keeps.
pub fn array_memory(limit: usize) -> usize {
    const OTHER_BYTES: usize = 16_000_000;
    limit - (OTHER_BYTES + limit / 16).min(limit / 2)
}

/// Reads the points into memory if they fit in `memory` bytes, and otherwise onto a disk.
pub fn read(context: &Context, args: &Args, sources: Vec<Source>, memory: usize) -> Result<Intake> {
    let (options, folder, obstacle) = (args.read_options(), folder(args), obstacle(args));
    if args.per_tile {
        obstacle.map_or(Ok(()), |obstacle| Err(Failure::Usage(obstacle)))?;
        return Ok(Intake::Spooled(Spool::read(context, sources, &options, memory, &folder)?.into()));
    }
    Intake::read(context, sources, &options, memory, obstacle.is_none().then_some(&folder)).map_err(|error| {
        match obstacle.filter(|_| error.kind() == ErrorKind::OutOfMemory) {
            Some(obstacle) => Failure::Input(format!("{error}, and {obstacle}")),
            None => error.into(),
        }
    })
}

/// Why the run needs the whole cloud in memory, if it does.
fn obstacle(args: &Args) -> Option<String> {
    let flags = [
        ("--preview", args.preview.is_some()),
        ("--analysis", args.analysis.is_some()),
        ("--medial-axis", args.medial_axis.is_some()),
        ("--candidates", args.candidates.is_some()),
        ("--curves", args.curves.is_some()),
        ("--consolidated", args.consolidated.is_some()),
        ("--check", args.check),
        ("--stop-after", args.stop_after.is_some()),
    ];
    let flag = flags.iter().find(|(_, is_given)| *is_given).map(|(flag, _)| *flag);
    let flag = args.finishing.flag().or(flag).map(|flag| format!("{flag} cannot run in tiles"));
    tiles::check(&args.options()).err().map(|error| error.to_string()).or(flag)
}

/// Where the temporary files go. The output's disk has to be large anyway, while the system's folder for them is
/// often in memory.
fn folder(args: &Args) -> PathBuf {
    let is_file = |path: &&PathBuf| !is_standard(path) && path.metadata().map_or(true, |earlier| earlier.is_file());
    let beside =
        args.output.as_ref().filter(is_file).and_then(|path| Some(std::path::absolute(path).ok()?.parent()?.into()));
    args.temp_dir.clone().or(beside).unwrap_or_else(std::env::temp_dir)
}

/// Writes the mesh to `path`, or each tile to a file named after it. Gives the warnings.
pub fn write(
    context: &Context,
    args: &Args,
    mesh: &TiledMesh,
    outputs: &mut Outputs,
    path: &Path,
    format: MeshFormat,
) -> Result<Vec<String>> {
    if mesh.fits_one_file() && !args.per_tile {
        return outputs.write(path, |file| Ok(mesh.write(context, file, format, args.vertex_normals)?));
    }
    if is_standard(path) {
        return Err(Failure::Input("a mesh for each tile cannot go to standard output".into()));
    }
    let files: Vec<_> = (0..mesh.tiles())
        .filter(|&tile| mesh.has_faces(tile))
        .map(|tile| (tile, tagged(path, &format!("{tile:04}"))))
        .collect();
    if let Some((_, taken)) =
        files.iter().find(|(_, file)| args.inputs.iter().any(|input| outputs::is_input(file, input)))
    {
        return Err(Failure::Input(format!("{} is an input, and is never overwritten", name(taken))));
    }
    let mut warnings = Vec::new();
    if !args.per_tile {
        warnings.push("32-bit indices cannot reach every vertex, so each tile has a file of its own".into());
    }
    for (tile, file) in &files {
        // There may be more tiles than files can be open, so each is put in place at once.
        let mut single = Outputs::default();
        let said =
            single.write(file, |target| Ok(mesh.write_tile(context, *tile, target, format, args.vertex_normals)?))?;
        warnings.extend(said.into_iter().map(|warning| format!("{}: {warning}", name(file))));
        single.commit()?;
    }
    outputs.mention(match &files[..] {
        [(_, first), .., (_, last)] => format!("{} to {}", name(first), name(last)),
        _ => files.iter().map(|(_, file)| name(file)).collect(),
    });
    Ok(warnings)
}
