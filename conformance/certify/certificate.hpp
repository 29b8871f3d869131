#pragma once

#include "conformance/engine/result.hpp"

namespace lcdscope {

/// Gravest first. `warning` is a miss of an advisory requirement.
enum class Status : std::uint8_t { violated, unresolved, warning, met, not_exercised, not_observable };
inline constexpr std::array all_statuses{Status::violated, Status::unresolved,    Status::warning,
                                         Status::met,      Status::not_exercised, Status::not_observable};
std::string_view to_string(Status status);

/// Where the worst case is to be seen.
struct Evidence {
    std::string file;
    std::optional<double> time;  ///< In seconds.
    std::string detail;
    /// A scenario's screen beside the one expected, as plain text.
    std::string screens;
    /// A scenario's screen as it was.
    std::optional<Screen> screen;
};

/// When a requirement that no capture exercises makes the verdict inconclusive.
enum class Need : std::uint8_t { never, under_strict, always };

/// One requirement of a datasheet, or one scenario of the suite, over all the captures.
struct Requirement {
    std::string key;  ///< A Margin's, a rule's id, or "suite.corners".
    std::string title;
    std::string rule;
    std::string source;
    Status status = Status::not_exercised;
    /// It bears on the verdict only under --strict.
    bool advisory = false;
    /// By --ignore: it does not bear on the verdict.
    bool ignored = false;
    /// A scenario that is not in this capture; another may hold it.
    bool missing = false;
    std::optional<Duration> limit;
    bool maximum = false;
    /// The limit of what cannot be observed: "4.5 to 5.5 V".
    std::string stated;
    std::uint64_t count = 0;   ///< Times exercised.
    std::uint64_t polled = 0;  ///< Of those, the waits that the busy flag ended.
    std::optional<Interval> worst;
    std::optional<double> settle_rate;  ///< In hertz.
    /// The least change that meets it, or what would settle or exercise it.
    std::string fix;
    Evidence evidence;
    /// Of a limit that analog channels show: the title of the row that is otherwise not observable, the worst
    /// case in words, and what is to spare of a voltage.
    std::string answers;
    std::string seen;
    std::optional<double> spare_volts;
    Need need = Need::never;
    /// What the figure rests on that the driver has not shown: "the virtual pin time, 60 ns".
    std::string assumption;

    /// What is to spare at the least favourable end of `worst`; negative if that is beyond the limit.
    std::optional<Duration> margin() const;
};

struct ModuleCertificate {
    std::shared_ptr<const Profile> profile;
    std::string timing;
    /// Empty if the module has the bus of none of the captures.
    std::optional<Verdict> verdict;
    /// Why captures could not be judged against it.
    std::vector<std::string> remarks;
    std::vector<Requirement> requirements;

    std::size_t count(Status status) const;
    /// What stands between it and a pass, each once: the driver's changes or, if none, the capture's.
    std::vector<std::string> fixes(bool strict) const;
};

struct CertifiedCapture {
    std::string file;
    std::string sha256;  ///< Empty if it cannot be read.
    std::string resolution;
};

struct CertifiedResult {
    /// With certify's verdict: inconclusive while a limit is unresolved.
    Result result;
    /// False if the module lacks the capture's bus; `result` is then an error that does not count.
    bool applicable = true;
};

struct Certificate {
    std::string version;
    Verdict verdict = Verdict::error;
    bool strict = false;
    /// The options that say what the captures do not: "--power-on 0".
    std::vector<std::string> conditions;
    std::vector<CertifiedCapture> captures;
    std::vector<ModuleCertificate> modules;
    /// One for each capture and module, in sorted path order.
    std::vector<CertifiedResult> results;
    /// Its name, if it was given.
    std::string driver;

    /// The distinct messages of the captures that could not be judged.
    std::vector<std::string> errors() const;
};

Verdict verdict_of(const Requirement& requirement, bool strict);
Verdict verdict_of(const std::vector<Requirement>& requirements, bool strict);

/// Adds another capture's requirements, keeping the worst case of each.
void merge_requirements(std::vector<Requirement>& into, const std::vector<Requirement>& more);

}  // namespace lcdscope
