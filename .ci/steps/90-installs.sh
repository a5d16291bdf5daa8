# Installs stepsched outside the checkout in each way that a user can, and solves the paper's example with each.
source .ci/lib.sh
python_environment maturin maturin

quick_release_builds
away="$(mktemp -d)"
trap 'rm -rf "$away"' EXIT

# A repository of the files as they stand, committed or not.
mkdir "$away/repository"
git ls-files -z --cached --others --exclude-standard |
    tar --create --null --ignore-failed-read --files-from - | tar --extract --touch --directory "$away/repository"
cd "$away/repository"
git init --quiet
git add --all
git -c user.name=ci -c user.email=ci@example.invalid -c commit.gpgsign=false commit --quiet --message "Snapshot"
maturin build --locked --release --out "$away/dist"
maturin sdist --out "$away/dist"
cd "$away"
cp repository/examples/paper.csv jobs.csv

run_command() {
    "$1" solve jobs.csv --date 20 --format json |
        python -c 'import json, sys; best = json.load(sys.stdin); assert (best["status"], best["objective"]) == ("optimal", 80)'
}

for package in dist/*.whl dist/*.tar.gz "git+file://$away/repository"; do
    echo "-- pip install $package"
    # Always the same path, or PyO3 would compile again for each.
    python -m venv --clear environment
    environment/bin/pip install --quiet --disable-pip-version-check "$package"
    environment/bin/python -c 'import stepsched
best = stepsched.solve(before=[16, 18, 22], after=[5, 9, 12], date=20)
assert (best.status, best.objective, best.order) == ("optimal", 80, [1, 0, 2])'
    run_command environment/bin/stepsched
done

echo "-- cargo install"
cargo install --quiet --locked --git "file://$away/repository" --root installed stepsched-cli
run_command installed/bin/stepsched

echo "-- cargo install, the checker alone"
cargo install --quiet --locked --git "file://$away/repository" --root installed stepsched-verify
installed/bin/stepsched solve jobs.csv --date 20 --proof plan.proof >/dev/null
[ "$(installed/bin/stepsched-verify plan.proof)" = "The proof is valid: its schedule costs 80, and none costs less." ]

echo "-- the library in a new crate"
cargo new --quiet --vcs none planner
cd planner
cargo add --quiet --git "file://$away/repository" stepsched
cat >src/main.rs <<'RUST'
use stepsched::{Instance, Job, Settings, solve};

fn main() -> Result<(), stepsched::Error> {
    let jobs = [Job::new(16, 5), Job::new(18, 9), Job::new(22, 12)];
    let best = solve(&Instance::new(jobs, 20)?, &Settings::default())?;
    println!("{} {}", best.status(), best.objective());
    Ok(())
}
RUST
[ "$(cargo run --quiet --release)" = "optimal 80" ]
