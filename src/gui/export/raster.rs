//! Figures as PNG: egui sets and tessellates them as for the screen, and the triangles are
//! filled here, so that a picture is not bound to the window's size or to a GPU.

use egui::epaint::{ColorImage, Mesh, Primitive, Vertex};
use egui::{Color32, Context, FontDefinitions, Pos2, RawInput, Rect, Vec2, pos2, vec2};

use crate::figure::Figure;
use crate::gui::canvas::Paper;
use crate::gui::look::Palette;

const MARGIN: f32 = 8.0;
const SCALE: f32 = 2.0;
const MOST_PIXELS: f32 = 48e6;
const LONGEST_SIDE: f32 = 30_000.0;

/// The figure in the light theme, at twice its size.
pub(super) fn png(figure: &Figure, fonts: FontDefinitions) -> Result<Vec<u8>, String> {
    let size = vec2(figure.width, figure.height) + Vec2::splat(2.0 * MARGIN);
    let scale = SCALE
        .min((MOST_PIXELS / (size.x * size.y)).sqrt())
        .min(LONGEST_SIDE / size.max_elem());
    if scale < 0.5 {
        return Err(
            "the figure is too large for a PNG; fold or filter it, or export it as SVG".to_owned(),
        );
    }
    let image = render(figure, fonts, size, scale);
    let encode = || {
        let mut bytes = Vec::new();
        let mut encoder =
            png::Encoder::new(&mut bytes, image.width() as u32, image.height() as u32);
        encoder.set_color(png::ColorType::Rgba);
        encoder.write_header()?.write_image_data(
            &image
                .pixels
                .iter()
                .flat_map(Color32::to_array)
                .collect::<Vec<_>>(),
        )?;
        Ok(bytes)
    };
    encode().map_err(|error: png::EncodingError| error.to_string())
}

fn render(figure: &Figure, fonts: FontDefinitions, size: Vec2, scale: f32) -> ColorImage {
    let (context, palette) = (Context::default(), Palette::new(false));
    context.set_fonts(fonts);
    context.set_theme(egui::Theme::Light);
    let mut input = RawInput {
        screen_rect: Some(Rect::from_min_size(Pos2::ZERO, size)),
        max_texture_side: Some(4096),
        ..RawInput::default()
    };
    input
        .viewports
        .entry(input.viewport_id)
        .or_default()
        .native_pixels_per_point = Some(scale);
    let mut output = context.run_ui(input, |ui| {
        Paper::new(ui.painter().clone(), palette, pos2(MARGIN, MARGIN), 1.0).paint(figure)
    });
    output.textures_delta.clear();
    let atlas = context.fonts(|fonts| fonts.image());
    let mut image = ColorImage::filled(
        [size.x, size.y].map(|side| (side * scale).ceil() as usize),
        palette.paper,
    );
    for clipped in context.tessellate(output.shapes, scale) {
        if let Primitive::Mesh(mesh) = clipped.primitive {
            fill_mesh(&mut image, &mesh, &atlas, scale);
        }
    }
    image
}

fn fill_mesh(image: &mut ColorImage, mesh: &Mesh, atlas: &ColorImage, scale: f32) {
    for corners in mesh.indices.as_chunks::<3>().0 {
        let vertices = corners.map(|corner| mesh.vertices[corner as usize]);
        // The nudge keeps pixel centres off the edge that two triangles share.
        fill_triangle(
            image,
            vertices.map(|vertex| Vertex {
                pos: vertex.pos * scale + vec2(0.004, 0.0023),
                ..vertex
            }),
            atlas,
        );
    }
}

fn fill_triangle(image: &mut ColorImage, vertices: [Vertex; 3], atlas: &ColorImage) {
    let cross = |from: Pos2, to: Pos2, point: Pos2| {
        (to.x - from.x) * (point.y - from.y) - (to.y - from.y) * (point.x - from.x)
    };
    let [a, b, c] = vertices.map(|vertex| vertex.pos);
    let (area, bounds) = (cross(a, b, c), Rect::from_points(&[a, b, c]));
    for y in bounds.top() as usize..(bounds.bottom().ceil() as usize).min(image.height()) {
        for x in bounds.left() as usize..(bounds.right().ceil() as usize).min(image.width()) {
            let point = pos2(x as f32 + 0.5, y as f32 + 0.5);
            let weights = [cross(b, c, point), cross(c, a, point), cross(a, b, point)]
                .map(|part| part / area);
            if !weights.iter().all(|&weight| weight >= 0.0) {
                continue;
            }
            let mix = |value: &dyn Fn(&Vertex) -> f32| {
                vertices
                    .iter()
                    .zip(weights)
                    .map(|(vertex, weight)| value(vertex) * weight)
                    .sum::<f32>()
            };
            let [u, v] = [0, 1].map(|axis| {
                ((mix(&|vertex| vertex.uv[axis]) * atlas.size[axis] as f32) as usize)
                    .min(atlas.size[axis] - 1)
            });
            let [red, green, blue, alpha] = [0, 1, 2, 3]
                .map(|channel| mix(&|vertex| vertex.color[channel].into()).round() as u8);
            let colour = Color32::from_rgba_premultiplied(red, green, blue, alpha) * atlas[(u, v)];
            image[(x, y)] = image[(x, y)].blend(colour);
        }
    }
}
