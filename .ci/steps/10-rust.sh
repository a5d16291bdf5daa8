cargo fmt --all --check
python3 .ci/import_cycles.py crates/*/src
cargo clippy --locked --workspace --all-targets -- -D warnings
RUSTDOCFLAGS="-D warnings" cargo doc --locked --no-deps --lib
cargo test
# The later steps drive target/release/stepsched. Naming the Python crate too gives the dependencies the features
# that the wheel needs, so that this is the only optimised build of our own crates.
cargo build --locked --release -p stepsched-cli -p stepsched-py --bin stepsched
