//! Numbers, times and messages as the window words them.

/// A number with its noun, such as "1 edge" or "12,000 edges".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!(
        "{} {noun}{}",
        grouped(count),
        if count == 1 { "" } else { "s" }
    )
}

pub(crate) fn grouped(number: usize) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

/// Such as "84 ms" or "2.3 s".
pub(crate) fn duration(time: std::time::Duration) -> String {
    match time.as_millis() {
        milliseconds @ ..1000 => format!("{} ms", milliseconds.max(1)),
        _ => format!("{:.1} s", time.as_secs_f32()),
    }
}

/// One of the engine's messages, with a capital at its start.
pub(crate) fn sentence_case(text: &str) -> String {
    let mut letters = text.chars();
    letters
        .next()
        .into_iter()
        .flat_map(char::to_uppercase)
        .chain(letters)
        .collect()
}
