//! A figure as SVG, with the legend below the plot.

use crate::experiment::Theme;
use crate::figure::geometry::{Pixel, Viewport};
use crate::figure::look::size;
use crate::figure::network::{Network, branch_colour};
use crate::figure::typeface::{FAMILIES, Face};
use crate::figure::{Colour, ColourBar, Figure, Marker, Raster, Series, Stroke};

pub const PLOT: Pixel = [600.0, 360.0];
pub const POINTS_PER_MM: f64 = 72.0 / 25.4;
const LEFT: f64 = 92.0;
const TOP: f64 = 44.0;
const RIGHT: f64 = 28.0;
const AXIS_HEIGHT: f64 = 46.0;
/// A picture is seen from further off than the window, so its type is larger by this.
const ENLARGED: f64 = 1.2;
const FONT: f64 = ENLARGED * size::SMALL as f64;
const TITLE: f64 = ENLARGED * size::TITLE as f64;
const LEGEND_ROW: f64 = 22.0;
const LINE: f64 = FONT + 2.0;
const MARGIN: f64 = 12.0;
/// Journals ask for no smaller type.
const SMALLEST_POINTS: f64 = 7.0;

struct Page {
    body: String,
    theme: Theme,
    /// The size of the area inside the axes.
    plot: Pixel,
    /// Where text may begin, and how wide it may be.
    left: f64,
    room: f64,
    /// The size of the smallest type.
    smallest: f64,
}

fn width_of(text: &str, size: f64) -> f64 {
    Face::Regular.width(text, size)
}

pub fn hex(colour: Colour, theme: Theme) -> String {
    let [red, green, blue] = colour.rgb(theme);
    format!("#{red:02x}{green:02x}{blue:02x}")
}

pub fn escaped(text: &str) -> String {
    let forbidden = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    text.replace(forbidden, " ").replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

fn coordinates(points: &[Pixel]) -> String {
    points.iter().map(|[x, y]| format!("{x:.2},{y:.2}")).collect::<Vec<_>>().join(" ")
}

pub struct Drawing {
    pub svg: String,
    pub size: Pixel,
}

/// The size at which a tick's label is printed.
fn points_at(width_mm: f64) -> f64 {
    (width_mm / 11.0).clamp(SMALLEST_POINTS, 9.0)
}

/// The type is always the same number of units high, so a narrow figure gets a smaller plot and not smaller type.
pub fn draw(figure: &Figure, theme: Theme) -> Drawing {
    let Some(width_mm) = figure.width_mm else { return draw_with_plot(figure, theme, PLOT) };
    let wide = width_mm * POINTS_PER_MM * FONT / points_at(width_mm) - LEFT - RIGHT;
    draw_with_plot(figure, theme, [wide.floor(), (0.66 * wide).round()])
}

/// About this size in all, with its title, its axes and a short legend.
pub fn draw_within(figure: &Figure, theme: Theme, [width, height]: Pixel) -> Drawing {
    let plot = [width - LEFT - RIGHT, height - TOP - 56.0];
    let excess = draw_with_plot(figure, theme, plot).size[1] - height;
    draw_with_plot(figure, theme, [plot[0], (plot[1] - excess).max(90.0)])
}

fn draw_with_plot(figure: &Figure, theme: Theme, inside: Pixel) -> Drawing {
    // A figure with no axes takes their room too.
    let (left, plot) =
        if figure.shows_axes() { (LEFT, inside) } else { (RIGHT, [inside[0] + LEFT - RIGHT, inside[1] + AXIS_HEIGHT]) };
    let view = Viewport::new(figure, figure.axes.each_ref().map(|axis| axis.range), plot);
    let width = LEFT + inside[0] + RIGHT;
    let smallest =
        figure.width_mm.map_or(0.0, |width_mm| (10.0 * FONT * SMALLEST_POINTS / points_at(width_mm)).ceil() / 10.0);
    let mut page =
        Page { body: String::new(), theme, plot: inside, left: MARGIN - left, room: width - 2.0 * MARGIN, smallest };
    let top = page.heading(figure);
    if figure.shows_axes() {
        page.axes(figure, &view);
    }
    page.push(r#"<g clip-path="url(#plot)">"#.into());
    if let Some(raster) = &figure.raster {
        page.raster(raster, &view);
    }
    if let Some(network) = &figure.network {
        page.network(network, &view);
    }
    for series in &figure.series {
        page.series(series, &view.outline(series), &view.paths(series), &view.markers(series));
    }
    let font = smallest.max(FONT - if figure.bare { 4.0 } else { 1.0 });
    for label in view.labels(|text| [width_of(text, font), (font + 1.0) * text.lines().count() as f64]) {
        if figure.is_crowded() || label.covers_a_line {
            let [x, y] = label.corner;
            let [width, height] = label.size;
            let fill = page.colour(Colour::Paper);
            page.push(format!(
                r#"<rect x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}" fill="{fill}" opacity="0.8"/>"#
            ));
        }
        page.push(format!(r#"<g fill-opacity="{}">"#, label.opacity));
        for (row, line) in label.text.lines().enumerate() {
            page.text(
                [label.corner[0], label.corner[1] + (row as f64 + 0.8) * (font + 1.0)],
                "start",
                font,
                label.colour,
                line,
            );
        }
        page.push("</g>".into());
    }
    page.push("</g>".into());
    let below_legend = page.legend(figure);
    let below_bars = page.colour_bars(&figure.colour_bars, below_legend);
    let height = (top + page.caption(&figure.caption, below_bars)).ceil();
    let [outer_width, outer_height] = [width, height].map(|side| match figure.width_mm {
        Some(width_mm) => format!("{}mm", crate::formatting::rounded(side * width_mm / width, 5)),
        None => side.to_string(),
    });
    let svg = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{outer_width}" height="{outer_height}" viewBox="0 0 {width} {height}" font-family="{FAMILIES}">
<title>{}</title>
<clipPath id="plot"><rect width="{}" height="{}"/></clipPath>
<rect width="{width}" height="{height}" fill="{}"/>
<g transform="translate({left} {top})" stroke-linejoin="round">
{}</g>
</svg>
"#,
        escaped(&figure.title),
        plot[0],
        plot[1],
        page.colour(Colour::Paper),
        page.body
    );
    Drawing { svg, size: [width, height] }
}

impl Page {
    fn push(&mut self, element: String) {
        self.body += &element;
        self.body.push('\n');
    }

    fn colour(&self, colour: Colour) -> String {
        hex(colour, self.theme)
    }

    fn text(&mut self, [x, y]: Pixel, anchor: &str, size: f64, colour: Colour, text: &str) {
        let (fill, text, size) = (self.colour(colour), escaped(text), size.max(self.smallest));
        self.push(format!(
            r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}" font-size="{size:.1}" fill="{fill}">{text}</text>"#
        ));
    }

    /// From the left margin. Returns the baseline of the line that would follow.
    fn paragraph(&mut self, lines: &[String], mut y: f64, size: f64, colour: Colour) -> f64 {
        for line in lines {
            self.text([self.left, y], "start", size, colour, line);
            y += size + 4.0;
        }
        y
    }

    /// The title and the subtitle. Returns the room that they need above the plot.
    fn heading(&mut self, figure: &Figure) -> f64 {
        let size = (self.room / Face::Bold.width(&figure.title, 1.0) - 0.1).clamp(FONT, TITLE);
        let title = Face::Bold.wrapped(&figure.title, size, self.room);
        let subtitle = Face::Regular.wrapped(&figure.subtitle, FONT, self.room);
        let top = TOP + (size + 4.0) * title.len().saturating_sub(1) as f64 + (FONT + 4.0) * subtitle.len() as f64;
        self.push(r#"<g font-weight="600">"#.into());
        let below = self.paragraph(&title, 27.0 - top, size, Colour::Text);
        self.push("</g>".into());
        self.paragraph(&subtitle, below, FONT, Colour::Muted);
        top.ceil()
    }

    fn rule(&mut self, corners: &[Pixel], colour: Colour) {
        let (points, stroke) = (coordinates(corners), self.colour(colour));
        self.push(format!(r#"<polyline points="{points}" fill="none" stroke="{stroke}"/>"#));
    }

    fn axes(&mut self, figure: &Figure, view: &Viewport) {
        let [width, height] = self.plot;
        for (i, axis) in figure.axes.iter().enumerate() {
            for tick in axis.ticks(view.bounds[i], (self.plot[i] / [70.0, 44.0][i]).min(9.0)) {
                let at = view.pixel([axis.value(tick); 2])[i];
                let (place, anchor) =
                    if i == 0 { ([at, height + FONT + 6.0], "middle") } else { ([-8.0, at + 0.35 * FONT], "end") };
                self.text(place, anchor, FONT, Colour::Muted, &axis.tick_label(tick));
                if i == 0 {
                    self.rule(&[[at, height], [at, height + 4.0]], Colour::Axis);
                } else if figure.has_grid_lines() {
                    self.rule(&[[0.0, at], [width, at]], Colour::Rule);
                }
            }
        }
        self.rule(&[[0.0, 0.0], [0.0, height], [width, height]], Colour::Axis);
        for (row, line) in self.x_label(figure).iter().enumerate() {
            self.text([width / 2.0, height + 42.0 + LINE * row as f64], "middle", FONT, Colour::Muted, line);
        }
        self.push(r#"<g transform="rotate(-90)">"#.into());
        let lines = Face::Regular.wrapped(&figure.axes[1].label, FONT, height + 40.0);
        let first = if lines.len() > 1 { 16.0 } else { 24.0 };
        for (row, line) in lines.iter().enumerate() {
            self.text([-height / 2.0, first - LEFT + LINE * row as f64], "middle", FONT, Colour::Muted, line);
        }
        self.push("</g>".into());
    }

    fn x_label(&self, figure: &Figure) -> Vec<String> {
        let label = if figure.shows_axes() { figure.axes[0].label.as_str() } else { "" };
        Face::Regular.wrapped(label, FONT, self.plot[0] + RIGHT)
    }

    /// Each stretch of one colour along a row is one rectangle.
    fn raster(&mut self, raster: &Raster, view: &Viewport) {
        let [from, to] = [0, 1].map(|end| view.pixel(raster.bounds.map(|edges| edges[end])));
        let (size, pixels) = raster.picture();
        let [wide, high] = [0, 1].map(|i| (to[i] - from[i]) / size[i] as f64);
        self.push(format!(
            r#"<g shape-rendering="crispEdges" transform="matrix({wide} 0 0 {high} {} {})">"#,
            from[0], from[1]
        ));
        for (y, row) in pixels.chunks(size[0]).enumerate() {
            let mut x = 0;
            for stretch in row.chunk_by(|a, b| a == b) {
                if let Some(colour) = stretch[0] {
                    let width = stretch.len();
                    let fill = self.colour(colour);
                    self.push(format!(r#"<rect x="{x}" y="{y}" width="{width}" height="1" fill="{fill}"/>"#));
                }
                x += stretch.len();
            }
        }
        self.push("</g>".into());
    }

    fn series(&mut self, series: &Series, outline: &[Pixel], paths: &[Vec<Pixel>], markers: &[Pixel]) {
        let colour = self.colour(series.colour);
        let weight = f64::from(series.weight);
        self.push(format!(r#"<g opacity="{}" fill="{colour}">"#, series.opacity));
        if series.stroke == Stroke::Filled {
            self.push(format!(r#"<polygon points="{}"/>"#, coordinates(outline)));
        }
        let dashes = if series.stroke == Stroke::Dashed { r#" stroke-dasharray="7 5""# } else { "" };
        for path in paths {
            let points = coordinates(path);
            let width = 2.0 * weight;
            self.push(format!(
                r#"<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="{width:.1}"{dashes}/>"#
            ));
        }
        if let Some(marker) = series.marker {
            for &at in markers {
                self.push(marker_element(marker, at, 3.0 * weight, &colour));
            }
        }
        self.push("</g>".into());
    }

    /// Marks of one colour that follow one another are one path.
    fn network(&mut self, network: &Network, view: &Viewport) {
        let projection = network.project(view);
        let mut branches: Vec<_> = projection
            .branches()
            .filter_map(|([from, to], level)| Some((level, view.clip(from.map(f64::from), to.map(f64::from))?)))
            .collect();
        branches.sort_by_key(|branch| branch.0);
        for alike in branches.chunk_by(|a, b| a.0 == b.0) {
            let (colour, opacity) = branch_colour(alike[0].0);
            let width = 0.3 * projection.radius();
            let path: String =
                alike.iter().map(|(_, [[x, y], [u, v]])| format!("M{x:.1} {y:.1} {u:.1} {v:.1}")).collect();
            self.push(format!(
                r#"<path d="{path}" fill="none" stroke="{}" stroke-width="{width:.2}" opacity="{opacity}"/>"#,
                self.colour(colour)
            ));
        }
        for alike in projection.dots().chunk_by(|a, b| a.1 == b.1) {
            let path: String = alike.iter().map(|([x, y], _)| format!("M{x:.1} {y:.1}h.01")).collect();
            self.push(format!(
                r#"<path d="{path}" stroke="{}" stroke-width="{:.1}" stroke-linecap="round"/>"#,
                self.colour(alike[0].1),
                2.0 * projection.radius()
            ));
        }
    }

    /// From `top`, side by side where there is room. Returns where they end.
    fn colour_bars(&mut self, bars: &[ColourBar], top: f64) -> f64 {
        let in_a_row = ((self.room / 320.0) as usize).max(1);
        let first = self.left + ((self.room - 256.0) / 2.0).min(36.0);
        for (index, bar) in bars.iter().enumerate() {
            let (left, top) = (first + 320.0 * (index % in_a_row) as f64, top + 54.0 * (index / in_a_row) as f64);
            self.text([left + 128.0, top + 4.0], "middle", FONT, Colour::Text, &bar.title);
            for level in (0..=255).step_by(4) {
                let x = left + f64::from(level);
                let fill = self.colour(Colour::Level(bar.ramp, level));
                self.push(format!(r#"<rect x="{x}" y="{}" width="4.5" height="10" fill="{fill}"/>"#, top + 10.0));
            }
            for (tick, text) in bar.ticks.iter().enumerate() {
                self.text(
                    [left + (256 * tick / (bar.ticks.len() - 1)) as f64, top + 36.0],
                    "middle",
                    FONT - 1.0,
                    Colour::Text,
                    text,
                );
            }
        }
        top + 54.0 * bars.len().div_ceil(in_a_row) as f64
    }

    /// Returns where it ends.
    fn caption(&mut self, text: &str, top: f64) -> f64 {
        let size = self.smallest.max(FONT - 3.0);
        self.paragraph(&Face::Regular.wrapped(text, size, self.room), top + 4.0, size, Colour::Muted) - 4.0
    }

    /// Returns where it ends.
    fn legend(&mut self, figure: &Figure) -> f64 {
        let (left, right) = (if self.plot[0] < PLOT[0] { self.left } else { 0.0 }, self.left + self.room);
        let mut x = left;
        let mut y = self.plot[1] + 66.0 + LINE * self.x_label(figure).len().saturating_sub(1) as f64;
        let entries = figure.legend();
        for entry in &entries {
            let width = 30.0 + width_of(&entry.name, FONT);
            if x > left && x + width > right {
                x = left;
                y += LEGEND_ROW;
            }
            let sample = entry.sample([x, y]);
            self.series(entry, &sample.outline, &sample.paths, &sample.markers);
            for (row, line) in Face::Regular.wrapped(&entry.name, FONT, right - left - 30.0).iter().enumerate() {
                y += if row > 0 { LINE } else { 0.0 };
                self.text([x + 30.0, y + 0.35 * FONT], "start", FONT, Colour::Text, line);
            }
            x += width + 16.0;
        }
        if entries.is_empty() { y - 10.0 } else { y + LEGEND_ROW }
    }
}

fn marker_element(marker: Marker, [x, y]: Pixel, radius: f64, colour: &str) -> String {
    let around = |corners: &[Pixel]| {
        coordinates(&corners.iter().map(|[dx, dy]| [x + dx * radius, y + dy * radius]).collect::<Vec<_>>())
    };
    let corners = marker.corners();
    let outlined = format!(r#"fill="none" stroke="{colour}" stroke-width="1.5""#);
    match marker {
        Marker::Dot => format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}"/>"#),
        Marker::Ring => format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}" {outlined}/>"#),
        Marker::Cross | Marker::Plus | Marker::Dash => {
            format!(r#"<path d="M{} M{}" {outlined}/>"#, around(&corners[..2]), around(&corners[2..]))
        }
        _ => format!(r#"<polygon points="{}"/>"#, around(corners)),
    }
}
