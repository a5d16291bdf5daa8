//! Holds the CSV layer against the csv-spectrum files, which are not part of the project.

use std::{collections::BTreeMap, fs, path::PathBuf};

use super::{Origin, Record, Sink, Source, read};
use crate::{Error, message::Message};

#[derive(Default)]
struct Objects {
    keys: Vec<String>,
    rows: Vec<BTreeMap<String, String>>,
}

impl Sink for Objects {
    fn is_header(&self, record: &Record) -> bool {
        record.len() > 1
    }

    fn missing(&self, _: &Record) -> Message {
        "no header".into()
    }

    fn begin(&mut self, _: &Origin, header: &Record) -> Result<(), Error> {
        self.keys = header.texts().map(String::from).collect();
        Ok(())
    }

    fn row(&mut self, record: &Record) -> Result<(), Error> {
        if record.texts().any(|text| !text.is_empty()) {
            assert_eq!(record.len(), self.keys.len());
            self.rows.push(self.keys.iter().cloned().zip(record.texts().map(String::from)).collect());
        }
        Ok(())
    }
}

#[test]
#[ignore = "set CSV_SPECTRUM to a copy of csv-spectrum"]
fn csv_spectrum_reads_to_its_expected_values() {
    let folder = PathBuf::from(std::env::var_os("CSV_SPECTRUM").expect("CSV_SPECTRUM is set"));
    let files: Vec<PathBuf> = fs::read_dir(folder.join("csvs")).unwrap().map(|file| file.unwrap().path()).collect();
    assert!(!files.is_empty());
    for file in files {
        let expected = fs::read(folder.join("json").join(file.file_name().unwrap()).with_extension("json")).unwrap();
        let mut objects = Objects::default();
        read(Source::path(&file), &Default::default(), &mut objects).unwrap();
        assert_eq!(
            objects.rows,
            serde_json::from_slice::<Vec<BTreeMap<String, String>>>(&expected).unwrap(),
            "{file:?}"
        );
    }
}
