//! The window.
//!
//! On each frame the [`Workbench`] gathers what is current into a [`Scene`](scene::Scene). The
//! views draw from it and ask for [`Action`](action::Action)s, which are applied in one place
//! afterwards. Whatever takes time is [derived](work::Derived) on a worker.

mod action;
mod benchmark;
mod canvas;
mod command;
mod dialog;
mod dock;
mod editor;
mod errand;
mod export;
mod look;
mod names;
mod navigator;
mod notices;
mod palette;
mod parsed;
mod problems;
mod scene;
mod selection;
mod sentence;
mod session;
mod settings;
mod structure;
#[cfg(test)]
mod tests;
mod toolbar;
mod views;
mod work;
mod workbench;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

pub(crate) use benchmark::time_views;

use crate::workspace::{Cache, OpenOptions};
use settings::SettingsFile;
use workbench::Workbench;

const WITHOUT_A_WINDOW: &str = "With no window, `pleach check`, `parse`, `why`, `show` and `unify` do the same work; see `pleach --help`.";
const LIBRARIES: &str = "The window needs OpenGL, and the libraries of X11 or Wayland. On Debian and Ubuntu:\n  \
    sudo apt install libgl1 libglx-mesa0 libgl1-mesa-dri libx11-6 libx11-xcb1 libxcursor1 libxi6 libxkbcommon-x11-0";

/// Opens the window on `grammar`, or else on the last one, and returns when it is closed.
pub(crate) fn run(
    grammar: Option<&str>,
    sentence: Option<String>,
    use_cache: bool,
) -> Result<(), String> {
    if let Some(grammar) = grammar {
        session::locate(grammar)?;
    }
    if !has_display() {
        return Err(format!(
            "there is no display to open the window on: neither DISPLAY nor WAYLAND_DISPLAY is set\n{WITHOUT_A_WINDOW}"
        ));
    }
    let file = SettingsFile::of_user();
    let options = eframe::NativeOptions {
        viewport: viewport(file.settings.window),
        centered: true,
        ..Default::default()
    };
    let opened = Arc::new(AtomicBool::new(false));
    let create: eframe::AppCreator = Box::new(|creation| {
        opened.store(true, Ordering::Relaxed);
        let options = OpenOptions {
            cache: Cache::of_user().filter(|_| use_cache),
            ..OpenOptions::default()
        };
        let mut workbench = Workbench::new(&creation.egui_ctx, file, options);
        workbench.start(grammar, sentence);
        Ok(Box::new(workbench))
    });
    hush_panics_until(opened.clone());
    let reason = match catch_unwind(AssertUnwindSafe(|| {
        eframe::run_native("Pleach", options, create)
    })) {
        Ok(Ok(())) => return Ok(()),
        Ok(Err(error)) => error.to_string(),
        Err(panic) => panic
            .downcast_ref::<String>()
            .cloned()
            .unwrap_or_else(|| "an internal error".to_owned()),
    };
    Err(if opened.load(Ordering::Relaxed) {
        format!("the window closed: {reason}")
    } else {
        startup_advice(&reason)
    })
}

fn has_display() -> bool {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    cfg!(any(windows, target_os = "macos"))
        || ["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"]
            .into_iter()
            .any(is_set)
}

/// The toolkit panics where some system libraries are missing. That is told as an error.
fn hush_panics_until(opened: Arc<AtomicBool>) {
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if opened.load(Ordering::Relaxed) {
            usual(panic);
        }
    }));
}

fn startup_advice(reason: &str) -> String {
    // winit starts its messages with the place in its own source.
    let reason = reason
        .rsplit_once(".rs:")
        .and_then(|(_, rest)| rest.split_once(": "))
        .map_or(reason, |(_, rest)| rest);
    // glutin ends its own with all the settings that it tried.
    let reason = if reason.contains("glutin configs") {
        "no OpenGL driver was found"
    } else {
        reason
    };
    let cure = match reason.contains("Failed to open connection")
        || reason.contains("Could not find wayland compositor")
    {
        true => {
            "Check that DISPLAY or WAYLAND_DISPLAY names a running display; over SSH, connect with `ssh -X`."
        }
        false => LIBRARIES,
    };
    format!("the window cannot be opened: {reason}\n{cure}\n{WITHOUT_A_WINDOW}")
}

fn viewport(size: [f32; 2]) -> egui::ViewportBuilder {
    const SMALLEST: [f32; 2] = [800.0, 500.0];
    let icon = eframe::icon_data::from_png_bytes(include_bytes!("../../assets/pleach.png"))
        .unwrap_or_default();
    let size = egui::Vec2::from(size).clamp(SMALLEST.into(), egui::Vec2::splat(8000.0));
    egui::ViewportBuilder::default()
        .with_app_id("pleach")
        .with_icon(icon)
        .with_inner_size(size)
        .with_min_inner_size(SMALLEST)
}
