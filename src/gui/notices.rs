//! Short messages over the corner of the window.

use egui::{Align2, Area, Context, Frame, Id, Order, vec2};

use super::look::{Icon, Palette, icon_button_ui, icon_ui, space};

const SECONDS_SHOWN: f64 = 5.0;

struct Notice {
    text: String,
    /// A warning stays until it is dismissed.
    is_warning: bool,
    first_shown: Option<f64>,
}

#[derive(Default)]
pub(crate) struct Notices(Vec<Notice>);

impl Notices {
    pub(crate) fn tell(&mut self, text: String) {
        self.add(text, false);
    }

    pub(crate) fn warn(&mut self, text: String) {
        self.add(text, true);
    }

    fn add(&mut self, text: String, is_warning: bool) {
        self.0
            .retain(|notice| notice.is_warning && notice.text != text);
        self.0.push(Notice {
            text,
            is_warning,
            first_shown: None,
        });
    }

    pub(crate) fn ui(&mut self, context: &Context) {
        if self.0.is_empty() {
            return;
        }
        let area = Area::new(Id::new("notices"))
            .order(Order::Foreground)
            .anchor(Align2::RIGHT_BOTTOM, vec2(-space::LARGE, -64.0));
        area.show(context, |ui| self.0.retain_mut(|notice| notice.ui(ui)));
    }
}

impl Notice {
    /// Tells whether the notice stays.
    fn ui(&mut self, ui: &mut egui::Ui) -> bool {
        let (now, palette) = (ui.input(|input| input.time), Palette::of(ui));
        let left = *self.first_shown.get_or_insert(now) + SECONDS_SHOWN - now;
        if !self.is_warning {
            ui.ctx().request_repaint_after_secs(left.max(0.0) as f32);
        }
        let shown = Frame::popup(ui.style())
            .inner_margin(space::MEDIUM)
            .show(ui, |ui| {
                ui.horizontal(|ui| {
                    if self.is_warning {
                        icon_ui(ui, Icon::Warning, palette.amber);
                    }
                    let text = ui.painter().layout(
                        self.text.clone(),
                        egui::TextStyle::Body.resolve(ui.style()),
                        palette.text,
                        380.0,
                    );
                    ui.label(text);
                    icon_button_ui(ui, Icon::Close, "Dismiss").clicked()
                })
            });
        !shown.inner.inner && (self.is_warning || left > 0.0)
    }
}
