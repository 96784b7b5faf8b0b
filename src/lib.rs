//! Pleach: a workbench for typed feature structure grammars.

mod config;
mod explain;
mod figure;
mod grammar;
mod hierarchy;
mod input;
mod mrs;
mod profile;
mod source;
mod tdl;
mod tfs;
mod workspace;
