//! Figures and the HTML report, drawn from a run folder's tables.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use quick_xml::escape::escape;
use trophos_core::web::FoodWeb;

use crate::formats::{ReadOptions, read_webs};
use crate::study::StudyError;

/// Writes `report.html` in a run folder, and returns its path.
pub fn write_report(run_folder: impl AsRef<Path>) -> Result<PathBuf, StudyError> {
    let path = run_folder.as_ref().join("report.html");
    std::fs::write(&path, report_html(run_folder)?).map_err(StudyError::io("write", &path))?;
    Ok(path)
}

/// The page that [`write_report`] would write.
#[doc(hidden)]
pub fn report_html(run_folder: impl AsRef<Path>) -> Result<String, StudyError> {
    let folder = run_folder.as_ref();
    let path = folder.join("run.json");
    let recipe = std::fs::read_to_string(&path).map_err(StudyError::io("read", &path))?;
    let webs = read_webs(folder.join("replicates/0000"), &ReadOptions::default());
    let web = webs.ok().and_then(|webs| Some(web_svg(&webs.first()?.web))).unwrap_or_default();
    Ok(format!("<!doctype html><title>Trophos</title>{web}<pre>{}</pre>", escape(recipe)))
}

/// A drawing of a web as an SVG document, with height by trophic level.
pub fn web_svg(web: &FoodWeb) -> String {
    let levels: Vec<_> = web.chain_levels().into_iter().map(Option::unwrap_or_default).collect();
    let top = f64::from(levels.iter().copied().max().unwrap_or(0).max(1));
    let place = |node: usize| {
        let across = (node as f64 + 0.5) / levels.len() as f64;
        (600.0 * across, 380.0 - 360.0 * f64::from(levels[node]) / top)
    };
    let mut svg = String::from(r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 600 400">"#);
    for link in web.links() {
        let ((x1, y1), (x2, y2)) = (place(link.prey), place(link.consumer));
        let _ = write!(svg, r#"<path d="M{x1} {y1}L{x2} {y2}" stroke="gray"/>"#);
    }
    for (node, species) in web.species().iter().enumerate() {
        let ((x, y), name) = (place(node), escape(&species.name));
        let _ = write!(svg, r#"<circle cx="{x}" cy="{y}" r="6"><title>{name}</title></circle>"#);
    }
    svg + "</svg>"
}
