//! Puts a report on the disk. Several processes may do so at once, in one folder.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use super::page::{FIGURES, Report};
use super::plots::Figure;
use super::raster;
use crate::study::StudyError;

/// The most figures that are turned into PNG at once.
const THREADS: usize = 4;

/// Where the study file goes, if the command on the page needs one.
pub(super) fn study_file(folder: &Path) -> PathBuf {
    let path = folder.join(FIGURES).join("study.toml");
    std::path::absolute(&path).unwrap_or(path)
}

/// The page goes last, so that its links all lead somewhere. Returns its path.
pub(super) fn write(report: &Report, folder: &Path) -> Result<PathBuf, StudyError> {
    let figures = folder.join(FIGURES);
    fs::create_dir_all(&figures).map_err(StudyError::io("create", &figures))?;
    let next = AtomicUsize::new(0);
    let work = || {
        let turns = std::iter::from_fn(|| report.figures.get(next.fetch_add(1, Ordering::Relaxed)));
        turns.into_iter().try_for_each(|figure| write_figure(figure, &figures))
    };
    let threads = std::thread::available_parallelism().map_or(1, usize::from).min(THREADS);
    std::thread::scope(|scope| {
        // Where a thread cannot start, the others do its share.
        let start = |_| std::thread::Builder::new().spawn_scoped(scope, work).ok();
        let helpers: Vec<_> = (1..threads).filter_map(start).collect();
        work()?;
        helpers
            .into_iter()
            .try_for_each(|it| it.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })?;
    if let Some(study) = &report.study_file {
        replace(&study_file(folder), || Ok(study))?;
    }
    let page = folder.join("report.html");
    replace(&page, || Ok(&report.html)).map(|()| page)
}

fn write_figure(Figure { name, svg, .. }: &Figure, folder: &Path) -> Result<(), StudyError> {
    replace(&folder.join(format!("{name}.svg")), || Ok(svg))?;
    replace(&folder.join(format!("{name}.png")), || raster::png(svg))
}

/// Writes under a name of its own, and renames. There is no sync: a report can be made again.
fn replace<T: AsRef<[u8]>>(
    path: &Path,
    contents: impl FnOnce() -> io::Result<T>,
) -> Result<(), StudyError> {
    let attempt = || {
        let (contents, folder) = (contents()?, path.parent().unwrap_or(Path::new(".")));
        // The library's own temporary files are private to their owner.
        let mut draft = tempfile::Builder::new()
            .suffix(".partial")
            .make_in(folder, |it| File::create_new(it))?;
        draft.write_all(contents.as_ref())?;
        draft.persist(path).map(drop).map_err(|fault| fault.error)
    };
    attempt().map_err(StudyError::io("write", path))
}
