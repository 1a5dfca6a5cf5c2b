//! The commands in the docs, as a reader would type them.

use crate::support::Folder;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// Runs a page's `sortie plan` and `sortie check` commands in order, and returns how many there were.
fn run_page(text: &str) -> usize {
    let (folder, mut count) = (Folder::new(), 0);
    std::os::unix::fs::symlink(format!("{ROOT}/config"), folder.path("config")).unwrap();
    for block in text.split("```").skip(1).step_by(2) {
        if let Some((name, content)) =
            block.strip_prefix("yaml\n# ").and_then(|rest| rest.split_once('\n'))
            && name.ends_with(".yaml")
        {
            folder.write(name, content);
        }
        for line in block.strip_prefix("sh\n").unwrap_or_default().replace("\\\n", "").lines() {
            let words: Vec<&str> = line.split('#').next().unwrap().split_whitespace().collect();
            match words[..] {
                [_, _, "INPUT", ..] => continue,
                ["sortie", "plan", input, ref flags @ ..] => {
                    folder
                        .run("plan", input, &format!("{} --iterations 2000", flags.join(" ")))
                        .ok();
                }
                // A check in another wind may find that a sortie no longer fits.
                ["sortie", "check", input, ref flags @ ..] => {
                    let run = folder.run("check", input, &flags.join(" "));
                    assert!(run.stdout.contains("Total: "), "{line}: {}", run.stderr);
                }
                _ => continue,
            }
            count += 1;
        }
    }
    count
}

#[test]
fn every_plan_and_check_in_the_docs_runs() {
    let mut count = run_page(include_str!("../../README.md"));
    for page in std::fs::read_dir(format!("{ROOT}/docs")).unwrap() {
        if let Ok(text) = std::fs::read_to_string(page.unwrap().path()) {
            count += run_page(&text);
        }
    }
    assert!(count >= 15, "{count}");
}
