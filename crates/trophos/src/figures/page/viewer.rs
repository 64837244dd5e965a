//! The web in the page, with a slider through its stages and a choice of heights.

use super::caption;
use crate::figures::draw::svg::{escape, put};
use crate::figures::plots::Figure;
use crate::figures::web::{Height, Stage, Style};
use crate::wording::grouped;

const VIEWS: [(Height, &str, &str); 2] =
    [(Height::Level, "web", "trophic level"), (Height::BodySize, "web-by-size", "body size")];

fn moment(stage: &Stage) -> String {
    match stage.speciation {
        Some(time) => format!("{} at speciation {}", stage.picture.census(), grouped(time)),
        None => stage.picture.census(),
    }
}

/// The markup, and the last stage as figures. Without a script, the page shows the first of those.
pub(super) fn of(stages: &[Stage], origin: &str, has_files: bool) -> (String, Vec<Figure>) {
    let Some(last) = stages.last() else { return Default::default() };
    let (mut views, mut choices, mut figures) = (String::new(), String::new(), Vec::new());
    let is_offered = |height: Height| height == Height::Level || height.tells_apart(&last.picture);
    for (height, name, label) in VIEWS.into_iter().filter(|view| is_offered(view.0)) {
        let (shared, own) = (
            Style::of(stages.iter().map(|it| &it.picture), height),
            Style::of([&last.picture].into_iter(), height),
        );
        let figure = Figure {
            name: name.to_owned(),
            title: format!("The web by {label}"),
            caption: format!("{}{origin}", own.key(&last.picture)),
            svg: own.draw(&last.picture),
        };
        let (hidden, checked) = if figures.is_empty() { ("", " checked") } else { (" hidden", "") };
        put!(
            choices,
            r#"<label><input type="radio" name="height" autocomplete="off"{checked}> {label}</label>"#
        );
        put!(views, "<figure class=\"view\"{hidden}>");
        for stage in stages {
            let hidden = if std::ptr::eq(stage, last) { "" } else { " hidden" };
            let (moment, drawing) = (escape(&moment(stage)), shared.draw(&stage.picture));
            put!(views, "<div class=\"stage\" data-moment=\"{moment}\"{hidden}>{drawing}</div>");
        }
        put!(views, "{}</figure>", caption(&figure, has_files));
        figures.push(figure);
    }
    let mut html = String::from("<div id=\"viewer\"><div class=\"controls\">");
    if let most @ 1.. = stages.len() - 1 {
        put!(
            html,
            r#"<input type="range" aria-label="Snapshot" autocomplete="off" max="{most}" value="{most}">"#
        );
    }
    put!(html, "<output>{}</output>", escape(&moment(last)));
    if figures.len() > 1 {
        put!(html, "<span>Height: {choices}</span>");
    }
    put!(html, "</div>{views}<div id=\"details\" role=\"tooltip\" hidden></div></div>");
    (html, figures)
}
