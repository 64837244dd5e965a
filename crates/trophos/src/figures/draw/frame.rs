//! All that surrounds the data: the axes, the legend and the colour bar.

use super::axis::{Axis, Tick};
use super::svg::{self, At, FONT_SIZE, INK, escape, put};
use super::{Point, palette};

const LINE_HEIGHT: f64 = 17.0;
const SWATCH_WIDTH: f64 = 22.0;
const BAR_WIDTH: f64 = 11.0;

/// How a legend shows a series.
#[derive(Clone, Copy, Debug)]
pub(in crate::figures) enum Swatch {
    Dot,
    Line,
    Dashes,
    Area,
}

/// The parts of a drawing that are not data.
#[derive(Clone, Debug, Default)]
pub(in crate::figures) struct Frame {
    pub(super) x: Axis,
    pub(super) y: Axis,
    /// The axis of the colours, if they stand for amounts.
    pub(super) shade: Option<Axis>,
    legend: Vec<(String, String, Swatch)>,
}

/// Where the data go.
pub(in crate::figures) struct Area<'a> {
    frame: &'a Frame,
    pub(in crate::figures) left: f64,
    pub(in crate::figures) right: f64,
    top: f64,
    bottom: f64,
}

impl Area<'_> {
    pub(in crate::figures) fn height_of(&self, y: f64) -> f64 {
        self.up(self.frame.y.share(y))
    }

    pub(super) fn place(&self, (x, y): Point) -> Point {
        (self.across(self.frame.x.share(x)), self.height_of(y))
    }

    fn across(&self, share: f64) -> f64 {
        self.left + share * (self.right - self.left)
    }

    fn up(&self, share: f64) -> f64 {
        self.bottom - share * (self.bottom - self.top)
    }
}

fn widest(ticks: &[Tick]) -> f64 {
    ticks.iter().map(|tick| tick.width).fold(0.0, f64::max)
}

fn title(axis: &Axis) -> String {
    format!(r#"<tspan font-size="13">{}</tspan>"#, escape(&svg::shorten(&axis.label, 44)))
}

impl Frame {
    pub(in crate::figures) fn new(x: Axis, y: Axis) -> Self {
        Self { x, y, ..Self::default() }
    }

    pub(in crate::figures) fn add_key(&mut self, label: &str, colour: &str, swatch: Swatch) {
        self.legend.push((svg::shorten(label, 52), colour.to_owned(), swatch));
    }

    /// A whole SVG document, in which `data` draws. A long legend makes it taller than `size`.
    pub(in crate::figures) fn draw(
        &self,
        size: Point,
        name: &str,
        data: impl FnOnce(&Area) -> String,
    ) -> String {
        let (width, y_ticks) = (size.0, self.y.ticks((size.1 / 50.0) as usize));
        let bar = self.shade.as_ref().map(|axis| (axis, axis.ticks(5)));
        let left = if self.y.is_hidden() { 14.0 } else { 36.0 + widest(&y_ticks) };
        let mut x_ticks = self.x.ticks(6);
        if !self.x.is_named() && widest(&x_ticks) > 40.0 {
            x_ticks = self.x.ticks(4);
        }
        let overhang = x_ticks.last().map_or(0.0, |tick| tick.width / 2.0).clamp(10.0, 30.0);
        let right = width - bar.as_ref().map_or(overhang + 3.0, |bar| 58.0 + widest(&bar.1));
        let is_crowded =
            self.x.is_named() && (widest(&x_ticks) + 6.0) * x_ticks.len() as f64 > right - left;
        let tick_room = if is_crowded { 0.7 * widest(&x_ticks) } else { 0.0 };

        let (legend, rows) = self.legend(left.min(50.0), width);
        let height = size.1 + LINE_HEIGHT * rows.saturating_sub(2) as f64;
        let bottom = height - if self.x.is_hidden() { 12.0 } else { 46.0 + tick_room };
        let area = Area { frame: self, left, right, top: 12.0 + LINE_HEIGHT * rows as f64, bottom };

        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" role=\"img\" aria-label=\"{}\" fill=\"{INK}\" \
             font-family=\"Noto Sans, Helvetica, Arial, sans-serif\" font-size=\"{FONT_SIZE}\" \
             stroke-linejoin=\"round\"><rect width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>",
            escape(name)
        );
        if !self.y.is_hidden() && !self.y.is_named() {
            svg += &area.grid(&y_ticks);
        }
        svg += &data(&area);
        if !self.y.is_hidden() {
            svg += &area.upright_axis(&self.y, &y_ticks, (left, -1.0), 13.0);
        }
        if !self.x.is_hidden() {
            svg += &area.level_axis(&x_ticks, is_crowded, height - 13.0);
        }
        if let Some((axis, ticks)) = bar {
            svg += &area.colour_bar();
            svg += &area.upright_axis(axis, &ticks, (right + 14.0 + BAR_WIDTH, 1.0), width - 13.0);
        }
        svg + &legend + "</svg>\n"
    }

    /// The legend above the data, and its number of rows.
    fn legend(&self, left: f64, right: f64) -> (String, usize) {
        let (mut svg, mut rows, mut x) = (String::new(), 0, f64::INFINITY);
        for (label, colour, swatch) in &self.legend {
            let width = SWATCH_WIDTH + svg::width(label);
            if x + width > right {
                (x, rows) = (left, rows + 1);
            }
            let y = LINE_HEIGHT * rows as f64 - 5.0;
            let paint = match swatch {
                Swatch::Dot => r#"m11 0h.1" stroke-width="9" stroke-linecap="round"#,
                Swatch::Line => r#"h17" stroke-width="2"#,
                Swatch::Dashes => r#"h17" stroke-width="1.6" stroke-dasharray="5 2"#,
                Swatch::Area => r#"h17" stroke-width="10" stroke-opacity=".35"#,
            };
            put!(svg, r#"<path stroke="{colour}" d="M{}{paint}"/>"#, At((x, y)));
            svg += &svg::text((x + SWATCH_WIDTH, y), "start", &escape(label));
            x += width + 12.0;
        }
        (svg, rows)
    }
}

impl Tick {
    fn length(&self) -> f64 {
        if self.markup.is_empty() { 2.5 } else { 4.5 }
    }
}

fn labelled(ticks: &[Tick]) -> impl Iterator<Item = &Tick> {
    ticks.iter().filter(|tick| !tick.markup.is_empty())
}

fn rule(path: &str) -> String {
    format!(r#"<path d="{path}" fill="none" stroke="{INK}" stroke-width=".8"/>"#)
}

impl Area<'_> {
    fn grid(&self, ticks: &[Tick]) -> String {
        let line =
            |tick: &Tick| format!("M{}H{:.1}", At((self.left, self.up(tick.share))), self.right);
        let path: String = labelled(ticks).map(line).collect();
        format!(r##"<path d="{path}" stroke="#e9e9e9" stroke-width=".8"/>"##)
    }

    /// An axis at `x` whose ticks point left (−1) or right (1).
    fn upright_axis(&self, axis: &Axis, ticks: &[Tick], (x, side): Point, title_x: f64) -> String {
        let mut path = format!("M{}V{:.1}", At((x, self.top)), self.bottom);
        for tick in ticks {
            put!(path, "M{}h{}", At((x, self.up(tick.share))), side * tick.length());
        }
        let anchor = if side < 0.0 { "end" } else { "start" };
        let label =
            |tick: &Tick| svg::text((x + 7.0 * side, self.up(tick.share)), anchor, &tick.markup);
        let title = svg::turned(90.0, (title_x, self.up(0.5)), "middle", &title(axis));
        [rule(&path), title].into_iter().chain(labelled(ticks).map(label)).collect()
    }

    fn level_axis(&self, ticks: &[Tick], is_crowded: bool, title_y: f64) -> String {
        let mut path = format!("M{}H{:.1}", At((self.left, self.bottom)), self.right);
        for tick in ticks {
            put!(path, "M{}v{}", At((self.across(tick.share), self.bottom)), tick.length());
        }
        let label = |tick: &Tick| match self.across(tick.share) {
            x if is_crowded => svg::turned(45.0, (x, self.bottom + 9.0), "end", &tick.markup),
            x => svg::text((x, self.bottom + 14.0), "middle", &tick.markup),
        };
        let title = svg::text((self.across(0.5), title_y), "middle", &title(&self.frame.x));
        [rule(&path), title].into_iter().chain(labelled(ticks).map(label)).collect()
    }

    fn colour_bar(&self) -> String {
        const STEPS: u32 = 64;
        // Each step runs to the top, and the next covers it, so that no seam shows.
        let step = |step: u32| {
            let share = f64::from(step) / f64::from(STEPS);
            let (corner, colour) = ((self.right + 14.0, self.up(share)), palette::of_amount(share));
            format!(
                r#"<path d="M{}V{}h{BAR_WIDTH}V{:.1}" fill="{colour}"/>"#,
                At(corner),
                self.top,
                corner.1
            )
        };
        (0..STEPS).map(step).collect()
    }
}
