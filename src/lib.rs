//! Pleach: a workbench for typed feature structure grammars.

mod config;
mod source;
mod tdl;
