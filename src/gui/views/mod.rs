//! The views that can be docked, each with its own state.

mod avm;
mod chart;
mod generate;
mod hierarchy;
mod lab;
mod mrs;
mod source;
mod sources;
mod suite;
mod table;
mod unify;
mod why;

use egui::{Id, Ui, WidgetText};
use egui_dock::{DockArea, TabViewer};

pub(crate) use avm::Pointed;
pub(crate) use source::Listing;
pub(crate) use unify::Question;
pub(crate) use why::Doubt;

use super::action::Action;
use super::command::Command;
use super::dock::{Dock, Tab};
use super::look::{FocusOffer, Palette, bar_ui, strong, theme};
use super::scene::Scene;

#[derive(Default)]
pub(crate) struct Views {
    hierarchy: hierarchy::HierarchyView,
    pub(crate) unify: unify::UnifyView,
    pub(crate) chart: chart::ChartView,
    pub(crate) why: why::WhyView,
    mrs: mrs::MrsView,
    pub(crate) avm: avm::AvmView,
    pinned: avm::PinnedView,
    table: table::TableView,
    source: source::SourceView,
    pub(crate) suite: suite::SuiteView,
    pub(crate) generate: generate::GenerateView,
    lab: lab::LabView,
}

impl Views {
    /// Stops the long work of every view.
    pub(crate) fn stop(&self) {
        self.suite.stop();
        self.generate.stop();
        self.lab.stop();
    }

    fn tab_ui(&mut self, ui: &mut Ui, tab: Tab, scene: &Scene) {
        match tab {
            Tab::Hierarchy => self.hierarchy.ui(ui, scene),
            Tab::Unify => self.unify.ui(ui, scene),
            Tab::Avm => self.avm.ui(ui, scene),
            Tab::Pinned => self.pinned.ui(ui, scene),
            Tab::Table => self.table.ui(ui, scene),
            Tab::Source => self.source.ui(ui, scene),
            Tab::Chart => self.chart.ui(ui, scene),
            Tab::WhyNot => self.why.ui(ui, scene),
            Tab::Mrs => self.mrs.ui(ui, scene),
            Tab::Suite => self.suite.ui(ui, scene),
            Tab::Generate => self.generate.ui(ui, scene),
            Tab::Lab => self.lab.ui(ui, scene, self.suite.path()),
        }
    }

    pub(crate) fn ui(&mut self, ui: &mut Ui, dock: &mut Dock, scene: &Scene) {
        let mut viewer = Viewer {
            views: self,
            scene,
            current: &mut dock.current,
            entered: &mut dock.entered,
        };
        let Some(mut tab) = dock.enlarged else {
            let area = DockArea::new(&mut dock.state).style(theme::dock_style(ui));
            return area
                .show_close_buttons(false)
                .show_leaf_close_all_buttons(false)
                .show_leaf_collapse_buttons(false)
                .show_inside(ui, &mut viewer);
        };
        let restore_ui = |ui: &mut Ui, _: &mut ()| {
            if ui.button("Restore the other views").clicked() {
                scene.ask(Action::Run(Command::Enlarge));
            }
        };
        egui::Frame::NONE
            .fill(Palette::of(ui).surface)
            .show(ui, |ui| {
                bar_ui(ui, &mut (), restore_ui, |ui, _| {
                    drop(ui.label(strong(tab.title())))
                })
            });
        viewer.ui(ui, &mut tab);
    }
}

struct Viewer<'a> {
    views: &'a mut Views,
    scene: &'a Scene<'a>,
    current: &'a mut Tab,
    entered: &'a mut Option<Tab>,
}

impl TabViewer for Viewer<'_> {
    type Tab = Tab;

    fn id(&mut self, tab: &mut Tab) -> Id {
        Id::new(*tab)
    }

    fn title(&mut self, tab: &mut Tab) -> WidgetText {
        tab.title().into()
    }

    fn ui(&mut self, ui: &mut Ui, tab: &mut Tab) {
        let room = ui.available_rect_before_wrap();
        if ui.rect_contains_pointer(room) && ui.input(|input| input.pointer.any_pressed()) {
            *self.current = *tab;
        }
        // With an id of its own, a view keeps its scrolling and its drawers wherever it is docked.
        let mut own = ui.new_child(
            egui::UiBuilder::new()
                .id(Id::new(("view", *tab)))
                .max_rect(room),
        );
        own.shrink_clip_rect(room);
        // What comes of an earlier parse fades while the next one is under way.
        let is_of_the_parse = matches!(tab, Tab::Chart | Tab::WhyNot | Tab::Mrs | Tab::Generate)
            || matches!(tab, Tab::Avm | Tab::Table) && self.scene.edge.is_some();
        let stale = self.scene.is_parsing && self.scene.parsed.is_some() && is_of_the_parse;
        if stale {
            own.multiply_opacity(1.0 - 0.6 * ui.ctx().animate_bool_with_time(own.id(), true, 0.25));
        } else {
            ui.ctx().animate_bool_with_time(own.id(), false, 0.0);
        }
        let is_entered = *self.entered == Some(*tab);
        if is_entered {
            FocusOffer::make(ui);
        }
        self.views.tab_ui(&mut own, *tab, self.scene);
        if is_entered && (!FocusOffer::take(ui) || ui.input(|input| input.pointer.any_pressed())) {
            *self.entered = None;
        }
    }

    fn on_tab_button(&mut self, tab: &mut Tab, response: &egui::Response) {
        let selected = self.scene.shows(*tab);
        response.widget_info(|| {
            egui::WidgetInfo::selected(
                egui::WidgetType::SelectableLabel,
                true,
                selected,
                format!("{} tab", tab.title()),
            )
        });
        if response.clicked() {
            *self.current = *tab;
        }
        if response.double_clicked() {
            self.scene.ask(Action::Run(Command::Enlarge));
        }
    }

    fn context_menu(&mut self, ui: &mut Ui, tab: &mut Tab, _: egui_dock::NodePath) {
        if Command::Enlarge.item_ui(ui, false) {
            *self.current = *tab;
            self.scene.ask(Action::Run(Command::Enlarge));
        }
    }

    fn is_closeable(&self, _: &Tab) -> bool {
        false
    }

    fn allowed_in_windows(&self, _: &mut Tab) -> bool {
        false
    }

    fn scroll_bars(&self, _: &Tab) -> [bool; 2] {
        [false; 2]
    }
}
