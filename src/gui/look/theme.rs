//! The light and dark themes, from one small palette and one spacing scale.

use egui::{
    Color32, Context, CornerRadius, FontId, Margin, Shadow, Stroke, Style, TextStyle, Theme, Ui,
    vec2,
};

use super::fonts;
use crate::figure::Ink;

pub(crate) mod space {
    pub(crate) const SMALL: f32 = 4.0;
    pub(crate) const MEDIUM: f32 = 8.0;
    pub(crate) const LARGE: f32 = 16.0;
    /// The height of a button, a field or a row of a list.
    pub(crate) const ROW: f32 = 24.0;
}

pub(crate) const RADIUS: u8 = 5;

/// Red is for clashes and errors alone, amber for warnings, and the accent for the selection.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Palette {
    dark: bool,
    pub(crate) paper: Color32,
    pub(crate) surface: Color32,
    pub(crate) hover: Color32,
    pub(crate) border: Color32,
    pub(crate) text: Color32,
    pub(crate) weak: Color32,
    /// Types, words, and whatever went well.
    pub(crate) green: Color32,
    pub(crate) accent: Color32,
    pub(crate) red: Color32,
    pub(crate) amber: Color32,
}

impl Palette {
    pub(crate) fn of(ui: &Ui) -> Self {
        Self::new(ui.visuals().dark_mode)
    }

    pub(crate) fn new(dark: bool) -> Self {
        let ink = |ink| colour(ink, dark);
        Self {
            dark,
            paper: ink(Ink::PAPER),
            surface: ink(Ink::SURFACE),
            hover: ink(Ink::new(0xe7e9ed, 0x32363d)),
            border: ink(Ink::new(0xdcdfe5, 0x383c44)),
            text: ink(Ink::TEXT),
            weak: ink(Ink::WEAK),
            green: ink(Ink::TYPE),
            accent: ink(Ink::new(0x2560d0, 0x7fadff)),
            red: ink(Ink::new(0xc62a2f, 0xff8585)),
            amber: ink(Ink::new(0x9a6200, 0xedb74d)),
        }
    }

    pub(crate) fn ink(&self, ink: Ink) -> Color32 {
        colour(ink, self.dark)
    }

    /// A wash of `colour` that text stays readable under.
    pub(crate) fn wash(&self, colour: Color32) -> Color32 {
        colour.gamma_multiply(if self.dark { 0.17 } else { 0.11 })
    }

    pub(crate) fn hairline(&self) -> Stroke {
        Stroke::new(1.0, self.border)
    }
}

fn colour(ink: Ink, dark: bool) -> Color32 {
    let [_, red, green, blue] = if dark { ink.dark } else { ink.light }.to_be_bytes();
    Color32::from_rgb(red, green, blue)
}

pub(crate) fn install(context: &Context) {
    for theme in [Theme::Light, Theme::Dark] {
        context.style_mut_of(theme, |style| {
            set_measures(style);
            set_colours(style, Palette::new(theme == Theme::Dark));
        });
    }
}

fn set_measures(style: &mut Style) {
    style.text_styles = [
        (TextStyle::Small, FontId::proportional(11.5)),
        (TextStyle::Body, FontId::proportional(13.0)),
        (TextStyle::Button, FontId::proportional(13.0)),
        (TextStyle::Heading, fonts::strong(15.0)),
        (TextStyle::Monospace, FontId::monospace(12.0)),
    ]
    .into();
    let spacing = &mut style.spacing;
    spacing.item_spacing = vec2(space::MEDIUM, space::SMALL);
    spacing.button_padding = vec2(space::MEDIUM, 3.0);
    spacing.interact_size = vec2(space::ROW, space::ROW);
    spacing.menu_margin = Margin::same(6);
    spacing.window_margin = Margin::same(space::LARGE as i8);
    spacing.slider_rail_height = space::SMALL;
    spacing.scroll.bar_width = space::MEDIUM;
    spacing.scroll.floating_width = space::SMALL;
    spacing.scroll.dormant_handle_opacity = 0.25;
    spacing.scroll.active_handle_opacity = 0.35;
    spacing.scroll.interact_handle_opacity = 0.55;
    spacing.scroll.active_background_opacity = 0.0;
    spacing.scroll.fade.strength = 0.0;
    style.interaction.tooltip_delay = 0.35;
    // Rows of long lists are reused as they scroll, which egui's debug build would outline in red.
    #[cfg(debug_assertions)]
    {
        style.debug.warn_if_rect_changes_id = false;
        style.debug.show_unaligned = false;
    }
}

fn set_colours(style: &mut Style, palette: Palette) {
    let visuals = &mut style.visuals;
    let shadow = Shadow {
        offset: [0, 4],
        blur: 16,
        spread: 0,
        color: Color32::from_black_alpha(if palette.dark { 110 } else { 36 }),
    };
    (visuals.window_shadow, visuals.popup_shadow) = (shadow, shadow);
    (visuals.window_corner_radius, visuals.menu_corner_radius) =
        (CornerRadius::same(8), CornerRadius::same(8));
    (visuals.window_fill, visuals.extreme_bg_color) = (palette.paper, palette.paper);
    (
        visuals.panel_fill,
        visuals.faint_bg_color,
        visuals.code_bg_color,
    ) = (palette.surface, palette.surface, palette.surface);
    visuals.window_stroke = palette.hairline();
    visuals.weak_text_color = Some(palette.weak);
    visuals.hyperlink_color = palette.accent;
    (visuals.warn_fg_color, visuals.error_fg_color) = (palette.amber, palette.red);
    visuals.selection.bg_fill = palette.paper.blend(palette.accent.gamma_multiply(0.2));
    visuals.selection.stroke = Stroke::new(1.0, palette.accent);
    visuals.slider_trailing_fill = true;
    visuals.handle_shape = egui::style::HandleShape::Rect { aspect_ratio: 0.5 };
    visuals.text_cursor.stroke = Stroke::new(1.5, palette.accent);
    // A blinking cursor would keep the window from ever being at rest.
    visuals.text_cursor.blink = false;
    let widgets = &mut visuals.widgets;
    let states = [
        (&mut widgets.noninteractive, palette.surface, palette.border),
        (&mut widgets.inactive, palette.paper, palette.border),
        (&mut widgets.hovered, palette.hover, palette.border),
        (&mut widgets.active, palette.hover, palette.accent),
        (&mut widgets.open, palette.hover, palette.border),
    ];
    for (state, fill, border) in states {
        state.weak_bg_fill = fill;
        state.bg_fill = palette.hover;
        state.bg_stroke = Stroke::new(1.0, border);
        state.fg_stroke = Stroke::new(1.2, palette.text);
        state.corner_radius = CornerRadius::same(RADIUS);
        state.expansion = 0.0;
    }
}

pub(crate) fn dock_style(ui: &Ui) -> egui_dock::Style {
    let palette = Palette::of(ui);
    let mut style = egui_dock::Style::from_egui(ui.style());
    style.main_surface_border_stroke = Stroke::NONE;
    style.separator.color_idle = palette.border;
    (style.separator.color_hovered, style.separator.color_dragged) =
        (palette.accent, palette.accent);
    style.separator.extra_interact_width = space::SMALL;
    style.tab_bar.bg_fill = palette.surface;
    style.tab_bar.height = 30.0;
    style.tab_bar.corner_radius = CornerRadius::ZERO;
    style.tab_bar.hline_color = palette.border;
    style.tab_bar.show_scroll_bar_on_overflow = false;
    style.overlay.overlay_type = egui_dock::OverlayType::HighlightedAreas;
    style.overlay.selection_color = palette.accent.gamma_multiply(0.25);
    let tab = &mut style.tab;
    tab.minimum_width = Some(54.0);
    tab.tab_body.inner_margin = Margin::ZERO;
    tab.tab_body.stroke = Stroke::NONE;
    tab.tab_body.corner_radius = CornerRadius::ZERO;
    tab.tab_body.bg_fill = palette.paper;
    let states = [
        (&mut tab.active, palette.paper, palette.border, palette.text),
        (
            &mut tab.focused,
            palette.paper,
            palette.border,
            palette.text,
        ),
        (
            &mut tab.inactive,
            palette.surface,
            Color32::TRANSPARENT,
            palette.weak,
        ),
        (
            &mut tab.hovered,
            palette.hover,
            Color32::TRANSPARENT,
            palette.text,
        ),
        (
            &mut tab.inactive_with_kb_focus,
            palette.hover,
            palette.accent,
            palette.text,
        ),
        (
            &mut tab.active_with_kb_focus,
            palette.paper,
            palette.accent,
            palette.text,
        ),
        (
            &mut tab.focused_with_kb_focus,
            palette.paper,
            palette.accent,
            palette.text,
        ),
    ];
    for (state, fill, outline, text) in states {
        (state.bg_fill, state.outline_color, state.text_color) = (fill, outline, text);
        state.corner_radius = CornerRadius::ZERO;
    }
    style
}
