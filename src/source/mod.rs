//! Files as text: where they come from, how they are decoded, and places and problems in them.

mod cancel;
mod codes;
mod decode;
mod diagnostic;
mod filesystem;
mod lines;
mod pattern;
mod probe;
mod scanner;
mod sources;
mod text;
mod unzip;

pub(crate) use cancel::Cancel;
pub(crate) use codes::{Code, CodeSet};
pub(crate) use decode::{Decoded, Encoding, decode, decomposed_strings};
pub(crate) use diagnostic::{Diagnostic, Note, Severity, distance_within, suggest};
pub(crate) use filesystem::{Disk, FileSystem, MemoryFiles, normalize_path, respell};
pub(crate) use lines::Lines;
pub(crate) use pattern::{Letters, Pattern, PatternError};
pub(crate) use probe::{Found, Probe};
pub(crate) use scanner::{Scanner, SyntaxError};
pub(crate) use sources::{FileId, LoadLimits, Location, Sources, Span};
pub(crate) use text::{fold, fold_feature, nfc, unescape};
pub(crate) use unzip::read_unzipped;
