//! Plots of a study, as SVG.

use std::io;
use std::ops::Range;

use plotters::coord::Shift;
use plotters::prelude::*;
use simplex_core::Rule;

use super::Report;
use super::report::{pivots, seconds};
use crate::printable;

const SIZE: (u32, u32) = (1180, 460);
const LEGEND_WIDTH: u32 = 250;
const FONT: &str = "sans-serif";
/// Okabe and Ito's colours, which the colour-blind can tell apart. One for each built-in rule.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(0, 0, 0),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), Box<dyn std::error::Error>>;

/// A rule has one colour in every plot, and its line is dashed in the dual method.
#[derive(Clone, Copy)]
struct Pen {
    colour: RGBAColor,
    dashed: bool,
}

/// The pen for each name, such as "dual devex".
fn pens(names: &[String]) -> Vec<Pen> {
    /// Hues that are this share of the circle apart stay distinct, however many there are.
    const GOLDEN_TURN: f64 = 0.381_966;
    let mut rules: Vec<&str> = Rule::names().to_vec();
    let mut pens = Vec::new();
    for name in names {
        let dual = name.strip_prefix("dual ");
        let rule = dual.or(name.strip_prefix("primal ")).unwrap_or(name);
        let k = rules.iter().position(|&known| known == rule).unwrap_or_else(|| {
            rules.push(rule);
            rules.len() - 1
        });
        let further = || HSLColor((k as f64 * GOLDEN_TURN).fract(), 0.6, 0.35).to_rgba();
        pens.push(Pen { colour: COLOURS.get(k).map_or_else(further, Color::to_rgba), dashed: dual.is_some() });
    }
    pens
}

struct Panel<'a> {
    title: &'a str,
    labels: [&'a str; 2],
    ranges: [Range<f64>; 2],
    x_text: fn(&f64) -> String,
    lines: Vec<Vec<(f64, f64)>>,
}

/// Dolan and Moré's performance profiles, for time and for pivots.
pub fn plot_profiles(report: &Report) -> io::Result<String> {
    let panels = [("Time", seconds as fn(&_) -> f64), ("Pivots", pivots)].map(|(title, measure)| {
        let ratios: Vec<Vec<f64>> = (0..report.names.len()).map(|k| report.ratios(k, measure)).collect();
        let end = ratios.iter().flatten().fold(2.0, |most: f64, &ratio| most.max(ratio)).log2().ceil().min(10.0);
        let share = |count: usize| 100.0 * count as f64 / report.runs.len().max(1) as f64;
        let staircase = |ratios: &Vec<f64>| {
            let shown = ratios.iter().map(|ratio| ratio.log2()).take_while(|&x| x <= end);
            let steps = shown.clone().enumerate().flat_map(|(k, x)| [(x, share(k)), (x, share(k + 1))]);
            std::iter::once((0.0, 0.0)).chain(steps).chain([(end, share(shown.count()))]).collect()
        };
        let labels = ["within this factor of the best rule", "% of instances solved"];
        Panel {
            title,
            labels,
            ranges: [0.0..end, 0.0..101.0],
            x_text: |x| short(&x.exp2()),
            lines: ratios.iter().map(staircase).collect(),
        }
    });
    draw(&panels, &report.names)
}

/// The objective against the pivots, for named paths on one instance.
pub fn plot_paths(instance: &str, paths: &[(String, Vec<(u64, f64)>)]) -> io::Result<String> {
    let finite = |path: &Vec<(u64, f64)>| {
        path.iter().filter(|point| point.1.abs() < 1e300).map(|&(x, y)| (x as f64, y)).collect()
    };
    let lines: Vec<Vec<(f64, f64)>> = paths.iter().map(|(_, path)| finite(path)).collect();
    let points = lines.iter().flatten();
    let (least, most) =
        points.clone().fold((f64::MAX, f64::MIN), |(least, most), point| (least.min(point.1), most.max(point.1)));
    let (least, most) = if least <= most { (least, most) } else { (0.0, 0.0) };
    let margin = 0.03 * (most - least).max(1e-6 * (1.0 + most.abs()));
    let ranges = [0.0..points.fold(1.0, |end: f64, point| end.max(point.0)), least - margin..most + margin];
    let panel = Panel { title: &printable(instance), labels: ["pivots", "objective"], ranges, x_text: short, lines };
    draw(&[panel], &paths.iter().map(|(name, _)| printable(name).into_owned()).collect::<Vec<_>>())
}

fn short(value: &f64) -> String {
    let rounded: f64 = format!("{value:.3e}").parse().unwrap_or(*value);
    if rounded.abs() < 1e6 { crate::text::Exact(rounded).to_string() } else { format!("{rounded:e}") }
}

fn draw(panels: &[Panel], names: &[String]) -> io::Result<String> {
    let mut svg = String::new();
    let pens = pens(names);
    let drawn = || -> Drawn {
        let root = SVGBackend::with_string(&mut svg, SIZE).into_drawing_area();
        root.fill(&WHITE)?;
        let (charts, legend) = root.split_horizontally(SIZE.0 - LEGEND_WIDTH);
        charts
            .split_evenly((1, panels.len()))
            .iter()
            .zip(panels)
            .try_for_each(|(area, panel)| draw_panel(area, panel, &pens))?;
        for (k, name) in names.iter().enumerate() {
            let y = 55 + 24 * k as i32;
            draw_line(&legend, vec![(5, y), (40, y)], pens[k])?;
            legend.draw(&Text::new(name.as_str(), (48, y - 6), (FONT, 16)))?;
        }
        Ok(root.present()?)
    }();
    drawn.map(|()| svg).map_err(|error| io::Error::other(error.to_string()))
}

fn draw_panel(area: &Area, panel: &Panel, pens: &[Pen]) -> Drawn {
    let mut builder = ChartBuilder::on(area);
    builder.caption(panel.title, (FONT, 20)).margin(14).x_label_area_size(44).y_label_area_size(70);
    let mut chart = builder.build_cartesian_2d(panel.ranges[0].clone(), panel.ranges[1].clone())?;
    let mut mesh = chart.configure_mesh();
    mesh.x_desc(panel.labels[0])
        .y_desc(panel.labels[1])
        .label_style((FONT, 15))
        .max_light_lines(0)
        .bold_line_style(BLACK.mix(0.12));
    mesh.x_labels(panel.ranges[0].end.min(10.0) as usize + 1)
        .x_label_formatter(&panel.x_text)
        .y_label_formatter(&short)
        .draw()?;
    let (left, top) = area.get_base_pixel();
    let pixel = |point| (chart.backend_coord(point).0 - left, chart.backend_coord(point).1 - top);
    panel.lines.iter().zip(pens).try_for_each(|(line, &pen)| draw_line(area, line.iter().map(pixel).collect(), pen))
}

fn draw_line(area: &Area, mut pixels: Vec<(i32, i32)>, pen: Pen) -> Drawn {
    let style = pen.colour.stroke_width(2);
    pixels.dedup();
    if pen.dashed {
        area.draw(&plotters::element::DashedPathElement::new(pixels, 6, 4, style))
    } else {
        area.draw(&PathElement::new(pixels, style))
    }?;
    Ok(())
}
