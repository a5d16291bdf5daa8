if [ -d ../shared ]; then
    python3 ../shared/checks/known_optima.py target/release/stepsched 1000000
fi
