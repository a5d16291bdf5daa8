//! A proof: no text makes the checker panic, and a bound that it accepts is one that no schedule beats.

#![no_main]

#[allow(dead_code)]
#[path = "../../crates/stepsched/tests/support/shops.rs"]
mod shops;

use std::time::Duration;

use stepsched_model::internal::Statement;
use stepsched_verify::{Limits, verify};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let limits = Limits::default().with_time_limit(Duration::from_millis(100)).with_memory_limit_bytes(16 << 20);
    if let Ok(verdict) = verify(bytes, &limits)
        && let Some(objective) = verdict.objective()
    {
        assert!(verdict.lower_bound().is_some_and(|bound| bound <= objective), "{verdict:?}");
    }
    // The same evidence, for a shop whose optimum the brute force knows.
    let text = String::from_utf8_lossy(bytes);
    let Some((_, evidence)) = text.split_once("\nbound ").and_then(|parts| parts.1.split_once('\n')) else { return };
    let seed = bytes.len() as u64;
    let shop = if seed.is_multiple_of(2) { shops::Shop::one_change(seed, 5) } else { shops::Shop::drawn(seed, 5) };
    let proof = format!("stepsched-proof 1\n{}bound 0 0\n{evidence}", Statement(&shop.instance()));
    if let Ok(verdict) = verify(proof.as_bytes(), &limits)
        && verdict.is_valid()
        && let Some(optimum) = shop.optimum()
    {
        assert!(verdict.lower_bound().is_some_and(|bound| bound.get() <= optimum), "{proof}");
    }
});
