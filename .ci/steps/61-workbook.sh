source .ci/lib.sh
debian_packages libreoffice-calc poppler-utils tzdata
python_environment handouts pytest
pytest -q .ci/handouts/test_workbook.py
