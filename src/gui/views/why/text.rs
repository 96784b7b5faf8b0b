//! An answer as plain text, to paste into a note or a question to a colleague.

use crate::explain::{Answer, Attempt};
use crate::grammar::Grammar;
use crate::gui::look::sentence_case;
use crate::gui::parsed::Parsed;
use crate::gui::views::sources::sides_text;

pub(super) fn answer_text(title: &str, parsed: &Parsed, answer: &Answer) -> String {
    let grammar = &*parsed.grammar;
    let words = answer.unknown_words.iter();
    let existing = answer.existing.iter();
    let attempts = answer.attempts.iter();
    let pieces = Vec::from_iter(answer.pieces.iter().map(ToString::to_string));
    let paragraphs = std::iter::once(format!("{}\n{title}", parsed.sentence))
        .chain(parsed.complaint())
        .chain(words.map(|word| sentence_case(&word.describe(grammar))))
        .chain(existing.map(|&edge| format!("The chart has {}", parsed.title(edge))))
        .chain(attempts.map(|attempt| attempt_text(grammar, attempt)))
        .chain((pieces.len() > 1).then(|| format!("The largest pieces: {}", pieces.join(" + "))));
    Vec::from_iter(paragraphs).join("\n\n") + "\n"
}

fn attempt_text(grammar: &Grammar, attempt: &Attempt) -> String {
    let clashes = attempt
        .clashes
        .iter()
        .map(|clash| attempt.describe_clash(clash, grammar) + &sides_text(grammar, clash));
    let lines = std::iter::once(sentence_case(&attempt.headline(grammar)))
        .chain(attempt.describe_obstacle(grammar))
        .chain(clashes);
    Vec::from_iter(lines).join("\n  ")
}
