//! Dates, as profiles spell them.

use std::time::{SystemTime, UNIX_EPOCH};

/// The present moment, in universal time.
pub(super) fn now() -> String {
    spell(
        SystemTime::now()
            .duration_since(UNIX_EPOCH)
            .map_or(0, |time| time.as_secs()),
    )
}

fn spell(seconds: u64) -> String {
    let (mut day, mut month, mut year) = (seconds / 86_400, 1, 1970);
    while day >= days_in(month, year) {
        day -= days_in(month, year);
        (month, year) = (month % 12 + 1, year + month / 12);
    }
    let (hour, minute, second) = (seconds / 3600 % 24, seconds / 60 % 60, seconds % 60);
    format!(
        "{}-{month}-{year} {hour:02}:{minute:02}:{second:02}",
        day + 1
    )
}

fn days_in(month: u64, year: u64) -> u64 {
    let leap = year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
    match month {
        2 => 28 + u64::from(leap),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn leap_days_are_counted() {
        assert_eq!(super::spell(951_868_799), "29-2-2000 23:59:59");
        assert_eq!(super::spell(1_735_689_600), "1-1-2025 00:00:00");
    }
}
