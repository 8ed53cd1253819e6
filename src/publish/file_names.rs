//! Files that are named after a vehicle.

use std::collections::HashSet;

/// Those taken so far in one folder, in small letters.
#[derive(Default)]
pub struct FileNames(HashSet<String>);

impl FileNames {
    /// A name that stays inside its folder, is allowed on Windows, and differs from the others in more than letter case.
    pub fn stem_for(&mut self, vehicle: &str) -> String {
        let harmless =
            |(at, c): (usize, char)| if c.is_alphanumeric() || (at > 0 && "-_ .()".contains(c)) { c } else { '_' };
        let mut stem: String = vehicle.chars().take(50).enumerate().map(harmless).collect();
        let device = stem.split('.').next().unwrap_or_default().trim().to_uppercase();
        let is_port =
            device.len() == 4 && ["COM", "LPT"].contains(&device.trim_end_matches(|c: char| c.is_ascii_digit()));
        if is_port || ["CON", "PRN", "AUX", "NUL"].contains(&device.as_str()) {
            stem.insert(0, '_');
        }
        let mut stems = [stem.clone()].into_iter().chain((2..).map(|copy| format!("{stem}~{copy}")));
        stems.find(|stem| self.0.insert(stem.to_lowercase())).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_vehicles_name_cannot_steer_its_sheet() {
        let mut taken = FileNames::default();
        let names = ["van-1", "../../etc/x", "a/b", "A\\B", ".hidden", "con", "COM1.x", "Кран 7"]
            .map(|name| taken.stem_for(name) + ".csv");
        assert_eq!(
            names,
            [
                "van-1.csv",
                "_._.._etc_x.csv",
                "a_b.csv",
                "A_B~2.csv",
                "_hidden.csv",
                "_con.csv",
                "_COM1.x.csv",
                "Кран 7.csv"
            ]
        );
    }
}
