source .ci/lib.sh

if has_shared "tiny shops against a brute force"; then
    python3 ../shared/checks/tiny_shops.py target/release/stepsched 500
fi
