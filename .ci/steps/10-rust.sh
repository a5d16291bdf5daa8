cargo fmt --all --check
python3 .ci/import_cycles.py crates/*/src
cargo clippy --locked --workspace --all-targets -- -D warnings
RUSTDOCFLAGS="-D warnings" cargo doc --locked --no-deps --lib
cargo test
# The later steps drive target/release/stepsched.
cargo build --locked --release -p stepsched-cli
