//! `[output]`.

use std::path::PathBuf;

use itertools::Itertools;
use serde::{Deserialize, Serialize};
use strum::{EnumCount, EnumIter, IntoEnumIterator, IntoStaticStr};

use super::{DecimalMark, values};
use crate::model::Place;

/// RFC 5870, which leaves the choice of an app to the phone. Android shows a pin only for the query.
const GEO_URI: &str = "geo:{lat},{lon}?q={lat},{lon}";
/// A longer one makes a code too fine to scan from a card.
const LONGEST_LINK: usize = 100;

#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Output {
    pub paper: Paper,
    #[serde(deserialize_with = "values::separator")]
    pub separator: char,
    pub decimal: DecimalMark,
    pub language: Language,
    pub duplex: bool,
    pub lanes: bool,
    pub navigation: Navigation,
    pub fonts: Vec<PathBuf>,
}

impl Default for Output {
    fn default() -> Self {
        Self {
            paper: Paper::A4,
            separator: ',',
            decimal: DecimalMark::Point,
            language: Language::En,
            duplex: false,
            lanes: true,
            navigation: Navigation(GEO_URI.to_owned()),
            fonts: Vec::new(),
        }
    }
}

impl Output {
    /// For the digest of a day's inputs. Keys that earlier releases lacked count only if they are set.
    pub fn in_digest(&self) -> serde_json::Result<String> {
        let later = |it: &Self| serde_json::to_string(&(it.language, it.duplex, it.lanes, &it.navigation.0, &it.fonts));
        let (own, usual) = (later(self)?, later(&Self::default())?);
        Ok(serde_json::to_string(&(self.paper, self.separator, self.decimal))? + if own == usual { "" } else { &own })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Paper {
    #[serde(alias = "a4")]
    A4,
    #[serde(alias = "letter")]
    Letter,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, EnumCount, EnumIter, IntoStaticStr)]
#[serde(rename_all = "lowercase", try_from = "String")]
#[strum(serialize_all = "lowercase")]
pub enum Language {
    En,
    De,
    Fr,
    Es,
    Nl,
    It,
    Pl,
    Pt,
}

/// The nearest spelling would be a poor guess among codes of two letters.
impl TryFrom<String> for Language {
    type Error = String;

    fn try_from(code: String) -> Result<Self, String> {
        let found = Self::iter().find(|language| code.eq_ignore_ascii_case(language.into()));
        found.ok_or_else(|| format!("the languages are {}", Self::iter().map(<&str>::from).join(", ")))
    }
}

/// The link in each stop's QR code, with `{lat}` and `{lon}` to fill in. Empty for no codes.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "String")]
pub struct Navigation(String);

impl Navigation {
    pub fn to(&self, place: Place) -> Option<String> {
        let Place::Globe { lat, lon } = place else { return None };
        let link = self.0.replace("{lat}", &format!("{lat:.5}")).replace("{lon}", &format!("{lon:.5}"));
        Some(link).filter(|link| !link.is_empty())
    }
}

impl TryFrom<String> for Navigation {
    type Error = String;

    fn try_from(link: String) -> Result<Self, String> {
        if !(link.is_empty() || (link.contains("{lat}") && link.contains("{lon}"))) {
            return Err("a link needs {lat} and {lon}; \"\" prints no codes".to_owned());
        } else if link.replace("{lat}", "").replace("{lon}", "").contains(['{', '}']) {
            return Err("only {lat} and {lon} are filled in".to_owned());
        }
        let navigation = Self(link);
        match navigation.to(Place::Globe { lat: -90.0, lon: -180.0 }) {
            Some(longest) if longest.len() > LONGEST_LINK => Err(format!(
                "with its place filled in, the link has over {LONGEST_LINK} characters, \
                 and its code would be too fine to scan"
            )),
            _ => Ok(navigation),
        }
    }
}
