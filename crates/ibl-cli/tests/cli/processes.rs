//! Builds and readers at the same time, as real processes.
#![cfg(unix)]

use crate::support::{Folder, NOUNS};
use ibl::Lexicon;
use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::PermissionsExt;
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

const REBUILDS: usize = 100;

fn words_in(version: usize) -> usize {
    20 + version % 7 * 5
}

/// Every version is another size, and says in each word which version it is.
fn version(number: usize) -> String {
    let word = |word| format!("word w{word} main form = \"w{word}\", lemma = \"{number}\".\n");
    NOUNS.to_owned() + &(0..words_in(number)).map(word).collect::<String>()
}

/// Numbers with little in common, which make a large index.
fn scrambled(number: usize) -> u64 {
    number as u64 * 2_654_435_761
}

fn many_words(count: usize) -> String {
    let word = |word: usize| {
        format!(
            "word w{word} inherit noun main lemma = \"{:x}\".\n",
            scrambled(word)
        )
    };
    NOUNS.to_owned() + &(0..count).map(word).collect::<String>()
}

fn rebuild(folder: &Folder, number: usize) {
    folder
        .feed(
            "build",
            &["-", "-o", "l.iblx", "--threads", "1"],
            version(number),
        )
        .ok();
}

fn rebuild_many_times(folder: &Folder) {
    for number in 1..=REBUILDS {
        rebuild(folder, number);
    }
}

/// The version that all words of a lexicon agree on.
fn version_of(lexicon: &Lexicon) -> usize {
    let lemma = lexicon.path("lemma").unwrap();
    let mut worker = lexicon.worker();
    let mut ask = |word| {
        let entry = worker.lookup(&format!("w{word}")).unwrap().next().unwrap();
        let number = entry.get(&lemma).unwrap().as_str().unwrap();
        number.parse().unwrap()
    };
    let number = ask(0);
    assert!((0..words_in(number)).all(|word| ask(word) == number));
    number
}

fn files(folder: &Folder) -> Vec<String> {
    let entries = std::fs::read_dir(folder.path("")).unwrap();
    let mut names: Vec<_> = entries
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    names
}

#[test]
fn a_build_that_is_killed_while_it_writes_leaves_the_old_archive() {
    let folder = Folder::with_lexicon(&version(0));
    let old = folder.read("l.iblx");
    folder.write("l.ibl", many_words(500));
    // The system kills a process when its write passes the limit on file size.
    let ran = folder.ibl_after("ulimit -c 0; ulimit -f 4", "build l.ibl -o l.iblx");
    assert_eq!(ran.status, None);
    assert_eq!(folder.read("l.iblx"), old);
    folder.run("build", &["l.ibl", "-o", "l.iblx"]).ok();
    folder.run("dump", &["l.iblx", "verify"]).ok();
}

#[test]
fn a_build_that_is_killed_at_any_time_leaves_one_whole_archive() {
    let folder = Folder::with_lexicon(&version(0));
    folder.write("l.ibl", many_words(300));
    let start = Instant::now();
    folder.run("build", &["l.ibl", "-o", "new.iblx"]).ok();
    let whole = start.elapsed();
    let archives = [folder.read("l.iblx"), folder.read("new.iblx")];
    for twelfths in 0..=14 {
        folder.write("l.iblx", &archives[0]);
        let mut build = folder.start("build l.ibl -o l.iblx");
        std::thread::sleep(whole * twelfths / 12);
        build.kill().and_then(|()| build.wait()).unwrap();
        assert!(archives.contains(&folder.read("l.iblx")));
    }
}

#[test]
fn a_build_that_runs_out_of_room_says_so_and_leaves_only_the_old_archive() {
    let folder = Folder::with_lexicon(&version(0));
    let old = folder.read("l.iblx");
    folder.write("l.ibl", many_words(500));
    // With the signal ignored, the write fails as it does on a full disk.
    folder
        .ibl_after("trap '' XFSZ; ulimit -f 4", "build l.ibl -o l.iblx")
        .fails_with(&["cannot write l.iblx"]);
    assert_eq!(folder.read("l.iblx"), old);
    assert_eq!(files(&folder), ["l.ibl", "l.iblx"]);
}

#[test]
fn builds_to_one_target_leave_the_archive_of_one_of_them() {
    let folder = Folder::new();
    for round in 0..5 {
        std::thread::scope(|scope| {
            let folder = &folder;
            for build in 0..4 {
                scope.spawn(move || rebuild(folder, 4 * round + build));
            }
        });
        folder.run("dump", &["l.iblx", "verify"]).ok();
        assert_eq!(
            version_of(&Lexicon::open(folder.path("l.iblx")).unwrap()) / 4,
            round
        );
        assert_eq!(files(&folder), ["l.iblx"]);
    }
}

#[test]
fn an_archive_has_the_permissions_that_the_umask_gives() {
    let folder = Folder::with_lexicon(NOUNS);
    for (umask, mode) in [("022", 0o644), ("002", 0o664), ("077", 0o600)] {
        folder
            .ibl_after(&format!("umask {umask}"), "build l.ibl -o l.iblx")
            .ok();
        let metadata = std::fs::metadata(folder.path("l.iblx")).unwrap();
        assert_eq!(metadata.permissions().mode() & 0o777, mode);
    }
}

#[test]
fn a_build_through_a_link_replaces_the_file_and_keeps_the_link() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("store")).unwrap();
    std::os::unix::fs::symlink("store/v.iblx", folder.path("l.iblx")).unwrap();
    rebuild(&folder, 0);
    let old = Lexicon::open(folder.path("store/v.iblx")).unwrap();
    rebuild(&folder, 1);
    assert!(folder.path("l.iblx").is_symlink());
    assert_eq!(version_of(&old), 0);
    assert_eq!(version_of(&old.reload().unwrap()), 1);
}

#[test]
fn eight_commands_keep_answering_through_a_hundred_rebuilds() {
    let folder = Folder::with_lexicon(&version(0));
    let done = AtomicBool::new(false);
    let reader = || {
        let mut seen = 0;
        while !done.load(Ordering::Relaxed) {
            let mut lookup = folder.start("lookup l.iblx --select lemma");
            let mut input = lookup.stdin.take().unwrap();
            let mut lines = BufReader::new(lookup.stdout.take().unwrap()).lines();
            let mut ask = |word: usize| {
                std::thread::sleep(Duration::from_millis(10));
                writeln!(input, "w{word}").unwrap();
                let answer = lines.next().unwrap().unwrap();
                let number = answer.strip_prefix(&format!("w{word}\t")).unwrap();
                number.parse::<usize>().unwrap()
            };
            let number = ask(0);
            assert!(number >= seen);
            seen = number;
            assert!((0..words_in(number)).all(|word| ask(word) == number));
            drop(input);
            assert!(lookup.wait().unwrap().success());
        }
    };
    std::thread::scope(|scope| {
        for _ in 0..8 {
            scope.spawn(reader);
        }
        // On a thread of its own, so that the readers are told to stop even if a build fails.
        let built = scope.spawn(|| rebuild_many_times(&folder)).join();
        done.store(true, Ordering::Relaxed);
        built.unwrap();
    });
}

/// Reloads until the last version is there, and expects each earlier lexicon to answer as it did.
fn follow_rebuilds(mut lexicon: Lexicon) {
    let mut number = 0;
    let mut earlier = Vec::new();
    while number < REBUILDS {
        assert_eq!(version_of(&lexicon), number);
        assert!(lexicon.file().unwrap().exists());
        if lexicon.is_stale() {
            earlier.push((lexicon.clone(), number));
            lexicon = lexicon.reload().unwrap();
            assert!(version_of(&lexicon) > number);
            number = version_of(&lexicon);
        }
        std::thread::sleep(Duration::from_millis(10));
    }
    for (lexicon, number) in earlier {
        assert_eq!(version_of(&lexicon), number);
    }
}

/// The test starts itself eight times, as the readers.
#[test]
fn eight_processes_reload_through_a_hundred_rebuilds() {
    const ARCHIVE: &str = "IBL_TEST_READER";
    if let Some(path) = std::env::var_os(ARCHIVE) {
        let lexicon = Lexicon::open(path).unwrap();
        println!("ready");
        return follow_rebuilds(lexicon);
    }
    let folder = Folder::with_lexicon(&version(0));
    let mut command = Command::new(std::env::current_exe().unwrap());
    command
        .args(["eight_processes_reload", "--nocapture"])
        .env(ARCHIVE, folder.path("l.iblx"))
        .stdout(Stdio::piped());
    let mut readers: Vec<_> = (0..8).map(|_| command.spawn().unwrap()).collect();
    for reader in &mut readers {
        let mut lines = BufReader::new(reader.stdout.as_mut().unwrap()).lines();
        assert!(lines.any(|line| line.unwrap().ends_with("ready")));
    }
    rebuild_many_times(&folder);
    for reader in readers {
        assert!(reader.wait_with_output().unwrap().status.success());
    }
}

#[test]
fn entries_outlive_a_rebuild_and_a_failed_reload() {
    let folder = Folder::with_lexicon(&version(0));
    let old = Lexicon::open(folder.path("l.iblx")).unwrap();
    let lemma = old.path("lemma").unwrap();
    let mut worker = old.worker();
    let entry = worker.lookup("w3").unwrap().next().unwrap();
    assert!(!old.is_stale());
    assert_eq!(old.reload().unwrap().fingerprint(), old.fingerprint());

    rebuild(&folder, 7);
    let new = old.reload().unwrap();
    assert!(old.is_stale());
    assert!(!new.is_stale());
    assert_eq!(version_of(&new), 7);

    std::fs::remove_file(folder.path("l.iblx")).unwrap();
    assert!(!new.is_stale());
    folder.write("l.iblx", "");
    assert!(
        new.reload()
            .unwrap_err()
            .to_string()
            .contains("l.iblx: the file is empty")
    );
    assert_eq!(entry.get(&lemma).unwrap().as_str(), Some("0"));
    assert_eq!(version_of(&new), 7);
}

#[test]
fn two_lexicons_answer_side_by_side_and_refuse_each_others_paths() {
    let folders = [1, 2].map(|number| Folder::with_lexicon(&version(number)));
    let [one, two] = folders
        .each_ref()
        .map(|folder| Lexicon::open(folder.path("l.iblx")).unwrap());
    assert_eq!([&one, &two, &one].map(version_of), [1, 2, 1]);
    let mut worker = one.worker();
    let foreign = two.path("lemma").unwrap();
    let entry = worker.lookup("w0").unwrap().next().unwrap();
    let error = entry.get(&foreign).unwrap_err();
    assert!(error.to_string().contains("another lexicon"));
    assert_eq!(worker.find(&two.query(), "w0").unwrap_err(), error);
}

#[test]
fn eight_threads_share_one_lexicon_and_one_query() {
    let folder = Folder::with_lexicon(&many_words(300));
    let lexicon = Lexicon::open(folder.path("l.iblx")).unwrap();
    let plural = lexicon
        .query()
        .key("lemma")
        .unwrap()
        .filter("num = pl")
        .unwrap();
    let form = lexicon.path("form").unwrap();
    let ask = || {
        let mut worker = lexicon.worker();
        for lemma in (0..3000usize).map(|word| format!("{:x}", scrambled(word % 300))) {
            let forms: Vec<_> = worker
                .find(&plural, &lemma)
                .unwrap()
                .map(|entry| entry.get(&form).unwrap().as_str())
                .collect();
            assert_eq!(forms, [Some(&*format!("{lemma}s"))]);
        }
    };
    std::thread::scope(|scope| {
        for _ in 0..8 {
            scope.spawn(ask);
        }
    });
}
