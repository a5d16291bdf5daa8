source .ci/lib.sh

# The rules, the generators and the export need no feature.
cargo clippy --locked -p stepsched --no-default-features --all-targets -- -D warnings
cargo test --locked -p stepsched --no-default-features --test paper

python_environment highspy highspy
python .ci/exported_models.py target/release/stepsched
python benches/lpr.py target/release/stepsched --jobs 50

if has_shared "the generator against its twin"; then
    for family in uniform slight half near-half same-saving mixed slower; do
        for draw in "100 1 7" "1000000000000 9 18446744073709551615"; do
            read -r longest heaviest seed <<<"$draw"
            cmp <(python ../shared/checks/instances.py "$family" 2000 "$longest" "$heaviest" "$seed") \
                <(target/release/stepsched generate --family "$family" --jobs 2000 \
                    --longest "$longest" --heaviest "$heaviest" --seed "$seed" 2>/dev/null)
        done
    done
fi
