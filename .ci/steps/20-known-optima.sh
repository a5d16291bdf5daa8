source .ci/lib.sh

if has_shared "the known optima"; then
    python3 ../shared/checks/known_optima.py target/release/stepsched 1000000
fi
