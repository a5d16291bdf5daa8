source .ci/lib.sh
debian_packages chromium poppler-utils tzdata
python_environment handouts playwright pytest
pytest -q .ci/handouts/test_page.py
