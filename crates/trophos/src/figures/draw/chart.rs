//! Lines, bands, dots and boxes on a pair of axes.

use super::frame::{Area, Frame, Swatch};
use super::svg::{self, At, INK, put};
use super::{Axis, Point, palette};

/// At the width of a journal's column, 89 mm, the lettering is then about 7 points.
const SIZE: Point = (440.0, 310.0);

/// Data in the units of the axes. Points that an axis cannot hold are left out.
#[derive(Clone, Debug)]
pub(crate) enum Shape {
    Line(Vec<Point>),
    /// One line among many.
    Hairline(Vec<Point>),
    /// A fitted law, which is drawn only where the axes already reach.
    Fit(Vec<Point>),
    /// The outline of a pale area.
    Band(Vec<Point>),
    Dots(Vec<Point>),
    /// The two ends of each.
    Segments(Vec<[Point; 2]>),
    /// Two opposite corners of each.
    Boxes(Vec<[Point; 2]>),
    /// A circle of some radius in pixels, with a label on it.
    Disc(Point, f64, String),
}

impl Shape {
    /// The area between the lows and the highs at each `x`.
    pub(crate) fn band(spans: impl IntoIterator<Item = [f64; 3]>) -> Self {
        let (lows, highs): (Vec<_>, Vec<_>) =
            spans.into_iter().map(|[x, low, high]| ((x, low), (x, high))).unzip();
        Self::Band(lows.into_iter().chain(highs.into_iter().rev()).collect())
    }

    /// A law between two values of `x`.
    pub(crate) fn law((from, to): (f64, f64), law: impl Fn(f64) -> f64) -> Self {
        const STEPS: u32 = 120;
        let along = |step: u32| match f64::from(step) / f64::from(STEPS) {
            share if from > 0.0 => from * (to / from).powf(share),
            share => from + share * (to - from),
        };
        Self::Fit((0..=STEPS).map(along).map(|x| (x, law(x))).collect())
    }

    fn points(&self) -> &[Point] {
        match self {
            Self::Line(points)
            | Self::Hairline(points)
            | Self::Fit(points)
            | Self::Band(points)
            | Self::Dots(points) => points,
            Self::Segments(pairs) | Self::Boxes(pairs) => pairs.as_flattened(),
            Self::Disc(centre, ..) => std::slice::from_ref(centre),
        }
    }

    fn retain(&mut self, is_kept: impl Fn(&Point) -> bool) {
        match self {
            Self::Line(points)
            | Self::Hairline(points)
            | Self::Fit(points)
            | Self::Band(points)
            | Self::Dots(points) => points.retain(is_kept),
            Self::Segments(pairs) | Self::Boxes(pairs) => {
                pairs.retain(|ends| ends.iter().all(&is_kept))
            }
            Self::Disc(centre, ..) if !is_kept(centre) => *self = Self::Dots(Vec::new()),
            Self::Disc(..) => {}
        }
    }
}

#[derive(Debug)]
enum Paint {
    Colour(String),
    /// An amount on the colour bar.
    Amount(f64),
}

#[derive(Debug)]
pub(crate) struct Chart {
    frame: Frame,
    marks: Vec<(Shape, Paint)>,
}

impl Chart {
    pub(crate) fn new(x: Axis, y: Axis) -> Self {
        Self { frame: Frame::new(x, y), marks: Vec::new() }
    }

    /// The same, with a colour bar for [`shade`](Self::shade).
    pub(crate) fn shaded(x: Axis, y: Axis, amount: &str) -> Self {
        let mut chart = Self::new(x, y);
        chart.frame.shade = Some(Axis::linear(amount).tight());
        chart
    }

    pub(crate) fn add(&mut self, shape: Shape, colour: &str) {
        self.mark(shape, Paint::Colour(colour.to_owned()));
    }

    /// Adds a shape, and puts it in the legend unless it is empty or has no label.
    pub(crate) fn add_keyed(&mut self, shape: Shape, colour: &str, label: &str) {
        let swatch = match shape {
            Shape::Line(_) | Shape::Hairline(_) | Shape::Segments(_) => Swatch::Line,
            Shape::Fit(_) => Swatch::Dashes,
            Shape::Band(_) | Shape::Boxes(_) => Swatch::Area,
            Shape::Dots(_) | Shape::Disc(..) => Swatch::Dot,
        };
        if self.mark(shape, Paint::Colour(colour.to_owned())) && !label.is_empty() {
            self.frame.add_key(label, colour, swatch);
        }
    }

    /// Adds a shape in the colour of an amount.
    pub(crate) fn shade(&mut self, shape: Shape, amount: f64) {
        if self.mark(shape, Paint::Amount(amount)) {
            self.frame.shade.iter_mut().for_each(|axis| axis.include(amount));
        }
    }

    /// Says whether any of the shape can be drawn.
    fn mark(&mut self, mut shape: Shape, paint: Paint) -> bool {
        let Frame { x, y, .. } = &mut self.frame;
        if matches!(shape, Shape::Fit(_)) {
            shape.retain(|point| x.shows(point.0) && y.shows(point.1));
        } else {
            shape.retain(|point| x.admits(point.0) && y.admits(point.1));
            for point in shape.points() {
                x.include(point.0);
                y.include(point.1);
            }
        }
        let is_visible = !shape.points().is_empty();
        self.marks.extend(is_visible.then_some((shape, paint)));
        is_visible
    }

    /// The chart as an SVG document, unless it has no data.
    pub(crate) fn svg(&self, name: &str) -> Option<String> {
        let dots = self.marks.iter().filter(|mark| matches!(mark.0, Shape::Dots(_)));
        let dots: usize = dots.map(|mark| mark.0.points().len()).sum();
        let radius = (8.0 / (dots as f64).powf(0.22)).clamp(1.5, 3.3);
        let mark = |area: &Area, (shape, paint): &(Shape, Paint)| match paint {
            Paint::Colour(colour) => draw(area, shape, colour, radius, false),
            &Paint::Amount(amount) => {
                let share = self.frame.shade.as_ref().map_or(0.0, |axis| axis.share(amount));
                draw(area, shape, &palette::of_amount(share), radius, share < 0.6)
            }
        };
        let data = |area: &Area| self.marks.iter().map(|it| mark(area, it)).collect();
        (!self.marks.is_empty()).then(|| self.frame.draw(SIZE, name, data))
    }
}

fn draw(area: &Area, shape: &Shape, colour: &str, radius: f64, is_dark: bool) -> String {
    let places: Vec<_> = shape.points().iter().map(|&point| area.place(point)).collect();
    let through = || {
        format!("M{}", places.iter().map(|&at| At(at).to_string()).collect::<Vec<_>>().join(" "))
    };
    let pairs = places.as_chunks::<2>().0.iter();
    let stroke = |path: String, style: &str| {
        format!(r#"<path d="{path}" fill="none" stroke="{colour}" {style}/>"#)
    };
    let circle = |(x, y): Point, r: f64| format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="{r:.1}"/>"#);
    match shape {
        Shape::Line(_) if places.len() == 1 => {
            format!(r#"<g fill="{colour}">{}</g>"#, circle(places[0], 3.0))
        }
        Shape::Line(_) if places.len() > 150 => stroke(through(), r#"stroke-width="1.1""#),
        Shape::Line(_) => stroke(through(), r#"stroke-width="1.7""#),
        Shape::Hairline(_) => stroke(through(), r#"stroke-width=".9" stroke-opacity=".75""#),
        Shape::Fit(_) => stroke(through(), r#"stroke-width="1.5" stroke-dasharray="5 3""#),
        Shape::Band(_) => {
            format!(r#"<path d="{}z" fill="{colour}" fill-opacity=".2"/>"#, through())
        }
        Shape::Dots(_) => {
            let dots: String = places.iter().map(|&at| circle(at, radius)).collect();
            let opacity = if radius < 2.5 { 0.6 } else { 0.9 };
            format!(r#"<g fill="{colour}" fill-opacity="{opacity}">{dots}</g>"#)
        }
        Shape::Segments(_) => {
            let path = pairs.map(|&[from, to]| format!("M{} {}", At(from), At(to))).collect();
            let width = if places.len() > 600 { 0.55 } else { 0.9 };
            stroke(path, &format!(r#"stroke-width="{width}" stroke-linecap="round""#))
        }
        Shape::Boxes(_) => {
            let path: String = pairs
                .map(|&[a, b]| format!("M{}H{:.1}V{:.1}H{:.1}z", At(a), b.0, b.1, a.0))
                .collect();
            // The outline closes the seams between neighbours.
            format!(r#"<path d="{path}" fill="{colour}" stroke="{colour}" stroke-width=".6"/>"#)
        }
        Shape::Disc(_, radius, label) => {
            let mut disc = format!(r#"<g fill="{colour}">{}</g>"#, circle(places[0], *radius));
            if !label.is_empty() && svg::width(label) < 2.0 * radius {
                let label = svg::text(places[0], "middle", &svg::escape(label));
                put!(disc, r#"<g fill="{}">{label}</g>"#, if is_dark { "#fff" } else { INK });
            }
            disc
        }
    }
}
