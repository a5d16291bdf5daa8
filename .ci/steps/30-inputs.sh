source .ci/lib.sh

# The tests that need other programs.
debian_packages bsdutils libreoffice-calc tzdata
cargo test --locked -p stepsched-cli --test cli -- --ignored

if [ -d ../shared ]; then
    python3 ../shared/checks/everyday_inputs.py target/release/stepsched
    CSV_SPECTRUM="$(realpath ../shared/data/csv-spectrum)" cargo test --locked -p stepsched-io --lib -- --ignored
fi
