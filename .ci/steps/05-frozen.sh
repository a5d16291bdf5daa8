# The tests of what a release promised never change. `cargo test` and pytest run them.
sha256sum --check --quiet .ci/frozen.sha256
