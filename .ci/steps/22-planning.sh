source .ci/lib.sh

if has_shared "planning again, the cost of a delay, and margins"; then
    python3 ../shared/checks/planning.py target/release/stepsched
fi
