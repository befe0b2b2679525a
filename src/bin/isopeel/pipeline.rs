//! One run of the command, from the inputs to the summary.

use std::io;
use std::path::Path;
use std::time::Instant;

use isopeel::io::tiled::{Intake, Spool};
use isopeel::io::{MeshFormat, MeshView, PointCloud, Source, write_analysis, write_balls};
use isopeel::{Complex, Context, FinishOptions, Geometry, Mesh, Method, Options, Points, Vectors, trace_curves};

use crate::args::{Args, Stop};
use crate::failure::{Failure, Result};
use crate::finishing::level_path;
use crate::interrupt::CONTEXT;
use crate::outputs::{self, Outputs, curve_format, is_standard, mesh_format};
use crate::progress::Bar;
use crate::report::Record;
use crate::symptoms::Symptoms;
use crate::{allocator, demo, ground, preview, summary, tiled};

const NO_NORMALS: &str = "--use-normals finds no normals in the input; a table's are named by --columns";
const NO_COLORS: &str = "--texture finds no colors in the input; a table's are named by --columns";

pub fn run(args: &Args) -> Result<()> {
    let start = Instant::now();
    let options = args.options();
    options.validate()?;
    outputs::check(args)?;
    let context: &Context = &CONTEXT;
    context.set_threads(args.threads.unwrap_or(0));
    context.set_memory_limit(args.memory_limit.map(tiled::array_memory));
    match args.memory_limit {
        Some(limit) => allocator::stay_under(limit),
        // A terrain's large arrays follow one another, and those that glibc kept would add a quarter to its peak.
        None if args.method == Method::Terrain => allocator::return_freed_memory(),
        None => {}
    }
    let bar = Bar::start(context, args.quiet);
    let mut run = Run { args, options, context, bar, record: Record::new(args.method), outputs: Outputs::default() };
    let result = run.stages();
    let Run { bar, mut record, mut outputs, .. } = run;
    drop(bar);
    record.all_warnings().for_each(|(_, warning)| summary::say(&format!("warning: {warning}")));
    result?;

    record.total_seconds = start.elapsed().as_secs_f64();
    if let Some(path) = &args.report {
        outputs.write(path, |file| Ok(writeln!(file, "{:#}", record.to_json())?))?;
    }
    let written = outputs.commit()?;
    if !args.quiet {
        summary::say(&summary::describe(args, &record, &written));
    }
    Ok(())
}

struct Run<'a> {
    args: &'a Args,
    options: Options,
    context: &'a Context,
    bar: Bar,
    record: Record,
    outputs: Outputs,
}

impl Run<'_> {
    /// Each large value is dropped as soon as no later stage needs it, which sets the peak of memory.
    fn stages(&mut self) -> Result<()> {
        let args = self.args;
        let cloud = match self.stage("read", Self::read)? {
            Intake::Whole(cloud) => cloud,
            Intake::Spooled(spool) => return self.in_tiles(*spool),
        };
        self.record.report.points_read = cloud.len();
        self.record.warnings.extend_from_slice(cloud.warnings());
        self.record.crs = cloud.crs().map(str::to_owned);
        if args.stop_after == Some(Stop::Read) {
            return Ok(());
        }

        if args.finishing.texture.is_some() && cloud.colors().is_none() {
            return Err(Failure::Input(NO_COLORS.into()));
        }
        self.record.is_ground = !args.quiet && ground::is_ground(cloud.positions());
        if let Some(path) = &args.curves {
            self.stage("curves", |run| run.write_curves(path, cloud.positions()))?;
        }
        if args.wants_only_curves() {
            return Ok(());
        }

        let geometry = self.stage("build", |run| run.build(&cloud))?;
        self.require_room_to_finish(&geometry)?;
        if args.stop_after == Some(Stop::Delaunay) {
            self.stage("delaunay", |run| Ok(geometry.triangulate(run.context)?))?;
        }
        if args.analysis.is_some() || args.medial_axis.is_some() {
            self.stage("analyze", |run| run.analyze(&geometry, cloud.positions()))?;
        }
        self.record.set_geometry(&geometry);
        if args.stop_after == Some(Stop::Delaunay) {
            return Ok(());
        }

        let (cloud, colors) = if args.candidates.is_some() || args.finishing.texture.is_some() {
            (Some(cloud), None)
        } else {
            (None, cloud.into_colors())
        };
        let mut complex = self.stage("filter", |run| Ok(geometry.filter(run.context, &run.options)?))?;
        self.record.set_geometry(&geometry);
        drop(geometry);
        if let (Some(path), Some(cloud)) = (&args.candidates, &cloud) {
            self.stage("write", |run| run.write_candidates(path, &complex, cloud.positions()))?;
        }
        let (cloud, colors) = match args.finishing.texture {
            Some(_) => (cloud, None),
            None => (None, colors.or_else(|| cloud?.into_colors())),
        };
        for (path, balls) in [(&args.inner_balls, complex.inner_balls()), (&args.outer_balls, complex.outer_balls())] {
            if let Some(path) = path {
                self.stage("write", |run| run.outputs.write(path, |file| Ok(write_balls(run.context, file, balls)?)))?;
            }
        }
        if args.stop_after == Some(Stop::Filter) {
            return Ok(());
        }

        self.stage("peel", |run| Ok(complex.peel(run.context)?))?;
        if args.stop_after == Some(Stop::Peel) {
            return Ok(());
        }

        // Until now reusing freed memory has saved time. From here on, keeping it would raise the peak.
        allocator::return_freed_memory();
        let mesh = self.stage("extract", move |run| Ok(complex.extract(run.context, &run.options)?))?;
        self.record.set_mesh(&mesh);
        if !args.quiet {
            // A hint is not worth a failure.
            self.record.symptoms = Symptoms::of(self.context, &mesh).unwrap_or_default();
        }
        if let Some(path) = &args.consolidated {
            let colors = colors.as_deref().or_else(|| cloud.as_ref()?.colors());
            self.stage("write", |run| run.write_consolidated(path, &mesh, colors))?;
        }
        let levels = self.finish(mesh, cloud)?;
        for (level, mesh) in levels.iter().enumerate() {
            if args.check {
                self.stage("check", |run| Ok(mesh.check(run.context)?))?;
            }
            if let Some(path) = &args.output {
                self.stage("write", |run| run.write_mesh(&level_path(path, level), mesh, colors.as_deref()))?;
            }
        }
        if let Some(path) = &args.preview {
            self.stage("preview", |run| run.write_preview(path, &levels[0], colors.as_deref()))?;
        }
        Ok(())
    }

    fn require_room_to_finish(&self, geometry: &Geometry) -> Result<()> {
        let report = geometry.report();
        let points = report.points_read - report.points_skipped - report.points_merged - report.points_thinned;
        let misfit = |limit| self.args.finishing.misfit(points, tiled::array_memory(limit));
        self.args.memory_limit.and_then(misfit).map_or(Ok(()), |misfit| Err(Failure::Memory(misfit)))
    }

    /// The levels of detail, of which there is at least one. A texture takes its colors from `cloud`.
    fn finish(&mut self, mesh: Mesh, cloud: Option<PointCloud>) -> Result<Vec<Mesh>> {
        let (finishing, context) = (&self.args.finishing, self.context);
        let (options, mut levels) = (finishing.options(), vec![mesh]);
        if options != FinishOptions::default() {
            let budgets = finishing.further_budgets();
            levels = self.stage("finish", |_| Ok(levels[0].levels_of_detail(context, &options, budgets)?))?;
            self.record.set_finished(&levels);
        }
        if let (Some(size), Some(cloud)) = (finishing.texture, cloud) {
            let (points, colors) = (cloud.positions(), cloud.colors().unwrap_or_default());
            for level in &mut levels {
                *level = self.stage("texture", |_| Ok(level.textured(context, size, points, colors)?))?;
            }
        }
        Ok(levels)
    }

    fn in_tiles(&mut self, spool: Spool) -> Result<()> {
        let args = self.args;
        self.record.warnings.extend_from_slice(spool.warnings());
        self.record.crs = spool.crs().map(str::to_owned);
        if args.use_normals && !spool.has_normals() {
            return Err(Failure::Input(NO_NORMALS.into()));
        }
        allocator::reuse_large_blocks();
        let mesh =
            self.stage("tiles", |run| Ok(spool.mesh(run.context, &run.options)?.with_options(args.write_options())))?;
        self.record.set_tiled_mesh(&mesh);
        if let Some(path) = &args.output {
            let format = args.output_format.map_or_else(|| mesh_format(path), Ok)?;
            let warnings =
                self.stage("write", |run| tiled::write(run.context, args, &mesh, &mut run.outputs, path, format))?;
            self.record.warnings.extend(warnings);
        }
        Ok(())
    }

    /// Runs `work` under its name in the progress bar and the report.
    fn stage<T>(&mut self, name: &'static str, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.bar.enter(name);
        let start = Instant::now();
        let result = work(self)?;
        self.record.add_seconds(name, start.elapsed().as_secs_f64());
        Ok(result)
    }

    fn read(&mut self) -> Result<Intake> {
        if self.args.demo {
            let text = demo::mobius_band();
            return Ok(Intake::Whole(PointCloud::read(
                self.context,
                Source::Bytes(text.as_bytes()),
                &Default::default(),
            )?));
        }
        let mut stdin = io::stdin();
        let mut stdin = Some(&mut stdin);
        let sources = self.args.inputs.iter().map(|path| match stdin.take_if(|_| is_standard(path)) {
            Some(stdin) => Source::Stream(stdin),
            None => Source::Path(path),
        });
        match self.args.memory_limit {
            Some(limit) => tiled::read(self.context, self.args, sources.collect(), tiled::array_memory(limit)),
            None => Ok(Intake::Whole(PointCloud::read_all(self.context, sources, &self.args.read_options())?)),
        }
    }

    fn build(&mut self, cloud: &PointCloud) -> Result<Geometry> {
        let mut points = Points::from(cloud.positions());
        if self.args.use_normals {
            points = points.with_normals(cloud.normals().ok_or_else(|| Failure::Input(NO_NORMALS.into()))?);
        }
        if let Some(sensors) = cloud.sensors() {
            points = points.with_sensors(sensors);
        }
        Ok(Geometry::build(self.context, points, &self.options)?)
    }

    fn analyze(&mut self, geometry: &Geometry, points: Vectors) -> Result<()> {
        let analysis = geometry.analyze(self.context, &self.options)?;
        if let Some(path) = &self.args.analysis {
            self.outputs.write(path, |file| Ok(write_analysis(self.context, file, points, &analysis)?))?;
        }
        if let Some(path) = &self.args.medial_axis {
            self.outputs.write(path, |file| Ok(write_balls(self.context, file, &analysis.medial_axis)?))?;
        }
        Ok(())
    }

    fn write_curves(&mut self, path: &Path, points: Vectors) -> Result<()> {
        let (curves, format) = (trace_curves(self.context, points, &self.args.curve_options())?, curve_format(path)?);
        let closed = curves.lines().filter(|line| line.closed).count();
        self.record.lines = Some([curves.lines().len() - closed, closed]);
        self.outputs.write(path, |file| Ok(curves.write(self.context, file, format)?))
    }

    /// Writes the complex's triangles over the input points that they use.
    fn write_candidates(&mut self, path: &Path, complex: &Complex, points: Vectors) -> Result<()> {
        const UNUSED: u32 = u32::MAX;
        let mut triangles = complex.triangles(self.context)?;
        let (mut vertex_of, mut vertices) = (vec![UNUSED; points.len()], Vec::new());
        for corner in triangles.as_flattened_mut() {
            let vertex = &mut vertex_of[*corner as usize];
            if *vertex == UNUSED {
                *vertex = vertices.len() as u32;
                vertices.push(points.get(*corner as usize));
            }
            *corner = *vertex;
        }
        let (view, format) = (MeshView::new(&vertices, &triangles)?, mesh_format(path)?);
        let warnings = self.outputs.write(path, |file| Ok(view.write(self.context, file, format)?))?;
        self.record.warnings.extend(warnings);
        Ok(())
    }

    fn write_mesh(&mut self, path: &Path, mesh: &Mesh, colors: Option<&[[u8; 3]]>) -> Result<()> {
        let format = self.args.output_format.map_or_else(|| mesh_format(path), Ok)?;
        let normals = self.args.vertex_normals.then(|| mesh.vertex_normals(self.context)).transpose()?;
        let mut view =
            MeshView::from(mesh).with_crs(self.record.crs.as_deref()).with_options(self.args.write_options()).at(path);
        if let Some(colors) = colors {
            view = view.with_colors(colors)?;
        }
        if let Some(normals) = &normals {
            view = view.with_normals(normals)?;
        }
        let warnings = self.outputs.write(path, |file| Ok(view.write(self.context, file, format)?))?;
        self.record.warnings.extend(warnings);
        for (path, content) in view.companions(self.context, format)? {
            self.outputs.write(&path, |file| Ok(file.write_all(&content)?))?;
        }
        Ok(())
    }

    fn write_consolidated(&mut self, path: &Path, mesh: &Mesh, colors: Option<&[[u8; 3]]>) -> Result<()> {
        let normals = mesh.vertex_normals(self.context)?;
        let view = MeshView::from(mesh).with_crs(self.record.crs.as_deref()).with_options(self.args.write_options());
        let view = view.with_normals(&normals)?.without_faces();
        let view = colors.map_or(Ok(view), |colors| view.with_colors(colors))?;
        let warnings = self.outputs.write(path, |file| Ok(view.write(self.context, file, MeshFormat::Ply)?))?;
        self.record.warnings.extend(warnings);
        Ok(())
    }

    fn write_preview(&mut self, path: &Path, mesh: &Mesh, colors: Option<&[[u8; 3]]>) -> Result<()> {
        let colors = colors.map(|colors| mesh.vertex_colors(self.context, colors)).transpose()?;
        let scene = preview::Scene::new(mesh, colors.as_deref(), self.args.reverse_winding);
        let size = self.args.preview_size.unwrap_or(preview::DEFAULT_SIZE);
        let picture = preview::draw(&scene, self.args.preview_from, size);
        self.outputs.write(path, |file| Ok(picture.write_png(file)?))
    }
}
