//! What every stepper has: the controls that move through the steps, and the strip that tells one.

use egui::{Button, Key, Modifiers, Slider, Ui};

use crate::gui::look::*;

const SECONDS_A_STEP: f64 = 0.7;

/// A button's text, its help, its key, and the step that it leads to, if there is one.
pub(super) type Leap = (&'static str, &'static str, Key, Option<usize>);

#[derive(Default)]
pub(super) struct Transport {
    pub(super) step: usize,
    /// When the next step is due, while the stepper plays.
    playing: Option<f64>,
}

impl Transport {
    pub(super) fn go(&mut self, step: usize) {
        (self.step, self.playing) = (step, None);
    }

    pub(super) fn ui(&mut self, ui: &mut Ui, last: usize, leaps: &[Leap]) {
        self.step = self.step.min(last);
        self.play(ui, last);
        let count = format!("{} of {}", grouped(self.step + 1), grouped(last + 1));
        bar_ui(
            ui,
            self,
            |ui, _| drop(ui.label(weak(count))),
            |ui, transport| transport.controls_ui(ui, last, leaps),
        );
    }

    fn play(&mut self, ui: &Ui, last: usize) {
        let (Some(due), now) = (self.playing, ui.input(|input| input.time)) else {
            return;
        };
        if now >= due {
            self.step = (self.step + 1).min(last);
            self.playing = (self.step < last).then_some(now + SECONDS_A_STEP);
        }
        ui.ctx()
            .request_repaint_after_secs((self.playing.unwrap_or(now) - now) as f32);
    }

    fn controls_ui(&mut self, ui: &mut Ui, last: usize, leaps: &[Leap]) {
        ui.spacing_mut().item_spacing.x = 0.0;
        ui.spacing_mut().button_padding.x = 6.0;
        let (step, typing) = (self.step, ui.ctx().text_edit_focused());
        let pressed =
            |ui: &Ui, key| !typing && ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        let icons = [
            (Icon::First, "First step (Home)", Key::Home, 0),
            (Icon::Left, "Step back (B)", Key::B, step.saturating_sub(1)),
            (
                Icon::Right,
                "Step forward (N)",
                Key::N,
                (step + 1).min(last),
            ),
            (Icon::Last, "Last step (End)", Key::End, last),
        ];
        let mut wanted = None;
        for (icon, label, key, target) in icons {
            wanted = wanted.or(
                (icon_button_ui(ui, icon, label).clicked() | pressed(ui, key)).then_some(target),
            );
        }
        let (icon, label) = if self.playing.is_some() {
            (Icon::Pause, "Pause (P)")
        } else {
            (Icon::Play, "Play (P)")
        };
        if icon_button_ui(ui, icon, label).clicked() | pressed(ui, Key::P) {
            self.playing = self
                .playing
                .xor(Some(ui.input(|input| input.time) + SECONDS_A_STEP));
            self.step = if step == last && self.playing.is_some() {
                0
            } else {
                step
            };
            ui.ctx().request_repaint();
        }
        ui.add_space(space::SMALL);
        for &(text, help, key, target) in leaps {
            let clicked = ui
                .add_enabled(
                    target.is_some(),
                    Button::new(text).frame_when_inactive(false),
                )
                .on_hover_text(help)
                .clicked();
            wanted = wanted.or(target.filter(|_| clicked || pressed(ui, key)));
        }
        ui.add_space(space::MEDIUM);
        ui.spacing_mut().slider_width = (ui.available_width() - space::SMALL).max(0.0);
        let slider = ui.add(
            Slider::new(&mut self.step, 0..=last)
                .show_value(false)
                .smart_aim(false),
        );
        ui.ctx()
            .accesskit_node_builder(slider.id, |node| node.set_label("Step"));
        if let Some(step) = wanted.or(slider.changed().then_some(self.step)) {
            self.go(step);
            ui.ctx().request_repaint();
        }
    }
}

/// The strip that says what a step does.
pub(super) fn strip_ui<T>(ui: &mut Ui, fails: bool, contents: impl FnOnce(&mut Ui) -> T) -> T {
    let palette = Palette::of(ui);
    let colour = if fails { palette.red } else { palette.accent };
    let frame = PADDED.fill(palette.wash(colour).gamma_multiply(0.6));
    let strip = frame.show(ui, |ui| {
        ui.take_available_width();
        ui.spacing_mut().item_spacing.y = 2.0;
        contents(ui)
    });
    ui.add_space(-ui.spacing().item_spacing.y);
    let rect = strip.response.rect;
    ui.painter()
        .rect_filled(rect.with_max_x(rect.left() + 3.0), 0, colour);
    strip.inner
}
