//! The outlines of SVG's shapes, and how an outline is filled and stroked.

use tiny_skia::{FillRule, LineJoin, Paint, Path, PathBuilder, Pixmap, Rect, Stroke, StrokeDash};

use super::element::{OpenElements, numbers};

/// The outline of the innermost element, if it is a shape with any size. A background of `100%` has
/// none, as the canvas is white already.
pub fn outline(open: &OpenElements) -> Option<Path> {
    let or_zero = |key| open.number(key).unwrap_or(0.0);
    match open.name() {
        "rect" => {
            let rect = Rect::from_xywh(
                or_zero("x"),
                or_zero("y"),
                open.number("width")?,
                open.number("height")?,
            )?;
            rounded_rectangle(rect, or_zero("rx"))
        }
        "circle" => PathBuilder::from_circle(or_zero("cx"), or_zero("cy"), open.number("r")?),
        "path" => straight_path(open.get("d")?),
        _ => None,
    }
}

fn rounded_rectangle(rect: Rect, radius: f32) -> Option<Path> {
    if radius == 0.0 {
        return Some(PathBuilder::from_rect(rect));
    }
    let [left, top, right, bottom] = [rect.left(), rect.top(), rect.right(), rect.bottom()];
    let mut path = PathBuilder::new();
    path.move_to(left + radius, top);
    path.line_to(right - radius, top);
    path.quad_to(right, top, right, top + radius);
    path.line_to(right, bottom - radius);
    path.quad_to(right, bottom, right - radius, bottom);
    path.line_to(left + radius, bottom);
    path.quad_to(left, bottom, left, bottom - radius);
    path.line_to(left, top + radius);
    path.quad_to(left, top, left + radius, top);
    path.close();
    path.finish()
}

/// Reads the commands M, L, H, V and Z, and their relative forms in lower case.
fn straight_path(mut commands: &str) -> Option<Path> {
    let mut path = PathBuilder::new();
    let (mut pen, mut start) = ([0.0; 2], [0.0; 2]);
    while let Some(command) = commands.chars().next() {
        let rest = commands.get(1..)?;
        let (arguments, later) =
            rest.split_at(rest.find(char::is_alphabetic).unwrap_or(rest.len()));
        commands = later;
        let origin = if command.is_lowercase() {
            pen
        } else {
            [0.0; 2]
        };
        let command = command.to_ascii_uppercase();
        pen = match (command, &numbers(arguments)[..]) {
            ('M' | 'L', &[x, y]) => [origin[0] + x, origin[1] + y],
            ('H', &[x]) => [origin[0] + x, pen[1]],
            ('V', &[y]) => [pen[0], origin[1] + y],
            ('Z', []) => start,
            _ => return None,
        };
        match command {
            'M' => {
                start = pen;
                path.move_to(pen[0], pen[1]);
            }
            'Z' => path.close(),
            _ => path.line_to(pen[0], pen[1]),
        }
    }
    path.finish()
}

/// The paint for `colour`. `None` for `none`.
fn brush(colour: &str, opacity_key: &str, open: &OpenElements) -> Option<Paint<'static>> {
    let [_, red, green, blue] = match colour {
        "white" => [255; 4],
        "black" => [0; 4],
        hex => u32::from_str_radix(hex.strip_prefix('#')?, 16)
            .ok()?
            .to_be_bytes(),
    };
    let opacity: f32 = [opacity_key, "opacity"]
        .into_iter()
        .filter_map(|key| open.number(key))
        .product();
    let mut paint = Paint {
        anti_alias: open.get("shape-rendering") != Some("crispEdges"),
        ..Paint::default()
    };
    paint.set_color_rgba8(red, green, blue, (255.0 * opacity).round() as u8);
    Some(paint)
}

pub fn paint(canvas: &mut Pixmap, outline: &Path, open: &OpenElements) {
    if open.get("visibility") == Some("hidden") {
        return;
    }
    if open.get("paint-order") == Some("stroke") {
        stroke(canvas, outline, open);
        fill(canvas, outline, open);
    } else {
        fill(canvas, outline, open);
        stroke(canvas, outline, open);
    }
}

fn fill(canvas: &mut Pixmap, outline: &Path, open: &OpenElements) {
    if let Some(paint) = brush(open.get("fill").unwrap_or("black"), "fill-opacity", open) {
        canvas.fill_path(outline, &paint, FillRule::Winding, open.transform(), None);
    }
}

fn stroke(canvas: &mut Pixmap, outline: &Path, open: &OpenElements) {
    let Some(paint) = open
        .get("stroke")
        .and_then(|colour| brush(colour, "stroke-opacity", open))
    else {
        return;
    };
    let stroke = Stroke {
        width: open.number("stroke-width").unwrap_or(1.0),
        line_join: if open.get("stroke-linejoin") == Some("round") {
            LineJoin::Round
        } else {
            LineJoin::Miter
        },
        dash: open
            .get("stroke-dasharray")
            .and_then(|dashes| StrokeDash::new(numbers(dashes), 0.0)),
        ..Stroke::default()
    };
    canvas.stroke_path(outline, &paint, &stroke, open.transform(), None);
}
