source .ci/lib.sh
debian_packages tzdata

# To bring the chart up to date, run this command with `-o docs/workshop.svg`.
target/release/stepsched solve examples/workshop.xlsx --start "2026-03-02T07:00[Europe/Berlin]" \
    --hours "Mon-Fri 07:00-15:00" --date 2026-03-09 --format svg | cmp - docs/workshop.svg
