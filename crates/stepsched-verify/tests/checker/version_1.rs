//! Proofs in the first format, which every later release must check. Each file's name ends in what it shows.

use std::{collections::BTreeSet, fs};

use crate::check;

#[test]
fn saved_proofs_still_show_what_they_showed() {
    let mut words = BTreeSet::new();
    for file in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/version_1")).unwrap() {
        let path = file.unwrap().path();
        let text = fs::read_to_string(&path).unwrap();
        let verdict = check(&text).unwrap();
        let bound = verdict.lower_bound().map_or(String::new(), |bound| format!("-{bound}"));
        let ending = format!(".{}{bound}.proof", verdict.status());
        assert!(verdict.is_valid() && path.to_string_lossy().ends_with(&ending), "{}: {verdict}", path.display());
        words.extend(text.lines().filter_map(|line| line.split(' ').next()).map(String::from));
    }
    let all = "objective no-wait job durations machines timeline release due deadline date fixed-start allowed held now \
               schedule slot bound only splits point enumerate fold divide-weight divide-kind divide-across leaf subsets \
               time-prices piece job-prices prices pairs divide-end divide-group";
    assert_eq!(Vec::from_iter(all.split(' ').filter(|word| !words.contains(*word))), [""; 0]);
}
