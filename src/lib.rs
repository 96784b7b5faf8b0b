//! Pleach: a workbench for typed feature structure grammars.
