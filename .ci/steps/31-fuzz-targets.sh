source .ci/lib.sh

# The fuzz targets lie outside the workspace, so the other steps never see them.
debian_packages g++
cargo fmt --manifest-path fuzz/Cargo.toml --check
cargo clippy --manifest-path fuzz/Cargo.toml --target-dir target -- -D warnings
