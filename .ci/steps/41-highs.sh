source .ci/lib.sh
debian_packages cmake libclang-dev g++ make
export CMAKE_TOOLCHAIN_FILE="$PWD/.ci/quick_cxx.cmake"

cargo test --locked -p stepsched --features highs --lib --test paper -- paper:: models::
cargo clippy --locked -p stepsched --features highs --all-targets -- -D warnings
# The command has no code of its own for HiGHS, and only has to pass the feature on.
cargo tree --locked -p stepsched-cli --features highs --invert highs-sys
