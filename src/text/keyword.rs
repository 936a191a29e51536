//! Enums that users spell as words, on the command line and in JSON.

/// Defines a public enum with `ALL`, `name`, `Display`, `FromStr` and serde support. `as` gives the
/// noun for errors. `else` can name a function that is given the words that are not listed.
macro_rules! keywords {
    (@unlisted $given:ident, $noun:literal, $choices:expr, $fallback:ident) => {
        $fallback($given)
    };
    (@unlisted $given:ident, $noun:literal, $choices:expr) => {{
        let word = $crate::text::quote($given);
        let message = format!("unknown {} {word}; the choices are {}", $noun, $choices.join(", "));
        Err($crate::error::Error::usage(message))
    }};
    ($(#[$meta:meta])* pub enum $name:ident as $noun:literal $(else $fallback:ident)? {
        $($(#[$variant_meta:meta])* $variant:ident = $word:literal,)+
    }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$variant_meta])* $variant,)+
        }

        impl $name {
            /// Every value. Later releases may add more.
            pub const ALL: &'static [Self] = &[$(Self::$variant),+];

            /// The word for it on the command line and in JSON.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $word,)+
                }
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }

        impl std::str::FromStr for $name {
            type Err = $crate::error::Error;

            fn from_str(word: &str) -> Result<Self, $crate::error::Error> {
                for &value in Self::ALL {
                    if value.name().eq_ignore_ascii_case(word.trim()) {
                        return Ok(value);
                    }
                }
                $crate::text::keywords!(@unlisted word, $noun, [$($word),+] $(, $fallback)?)
            }
        }

        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.serialize_str(self.name())
            }
        }

        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let word = String::deserialize(deserializer)?;
                word.parse().map_err(serde::de::Error::custom)
            }
        }
    };
}

pub(crate) use keywords;
