//! What every view looks like: colours, spacing, fonts, icons and small widgets.

pub(super) mod fallbacks;
pub(super) mod fonts;
mod icons;
mod lists;
mod parts;
mod rows;
pub(super) mod theme;
mod widgets;
mod words;

pub(super) use icons::Icon;
pub(super) use lists::*;
pub(super) use parts::*;
pub(super) use rows::*;
pub(super) use theme::{Palette, space};
pub(super) use widgets::*;
pub(super) use words::*;
