package io.lstrack.core.internal.protocol.host;

import static java.util.Objects.requireNonNull;

import io.lstrack.core.BadInputException;
import io.lstrack.core.internal.protocol.exchange.Message.Announcement;
import io.lstrack.core.internal.protocol.exchange.Message.Greeting;
import io.lstrack.core.internal.protocol.exchange.Message.Portion;
import io.lstrack.core.internal.protocol.exchange.Outbox;
import io.lstrack.core.internal.protocol.plan.Address;
import io.lstrack.core.internal.protocol.plan.Fingerprint;
import io.lstrack.core.internal.protocol.plan.Layout;
import io.lstrack.core.internal.protocol.plan.Plan;
import io.lstrack.core.internal.protocol.plan.View;
import io.lstrack.core.internal.support.ByteReader;
import io.lstrack.core.internal.support.ByteWriter;
import io.lstrack.core.internal.support.Names;
import java.util.Map;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a host knows of the other sites. With links that is its {@link View}. Without, it is their
 * greetings, and any disagreement is an error.
 */
final class Neighbourhood {
  private final Plan plan;
  private final Address address;
  private final String life;
  private final Map<String, String> livesOfSites = new TreeMap<>();
  private @Nullable View view;

  Neighbourhood(Plan plan, Address address, String life) {
    this.plan = plan;
    this.address = address;
    this.life = life;
    view = plan.layout().isLinked() ? View.first(plan, address.site(), life) : null;
  }

  /** Null without links. */
  @Nullable View view() {
    return view;
  }

  /** Tells all who may get the host's portions where it stands. */
  void announce(Outbox out) {
    Layout layout = plan.layout();
    if (view == null) {
      Greeting greeting = new Greeting(nameOf(address.site()), life, plan.shared().settings());
      layout.foreignDestinationsOf(address).forEach(other -> out.send(other, greeting));
      return;
    }
    Announcement announcement = new Announcement(view);
    Stream.concat(
            layout.addressesOf(address.site()).stream().filter(other -> !other.equals(address)),
            layout.neighbouringSites(address.site()).stream().map(Address::linkTo))
        .forEach(other -> out.send(other, announcement));
  }

  /** Merges another view into the host's, and returns whether that has changed it. */
  boolean learn(View other) {
    View before = requireNonNull(view);
    OptionalInt reset = before.sitesReset(other).findFirst();
    if (reset.isPresent() && plan.tracker().patience().isEmpty()) {
      throw new BadInputException(
          "site %s was reset, but another was not. Set patience to let it catch up alone, or else: %s"
              .formatted(Names.quote(nameOf(reset.getAsInt())), Fingerprint.RESET_ALL));
    }
    view = before.merge(other, address.site(), plan.layout());
    return view.digest() != before.digest();
  }

  /** Takes a view that is new to everybody, so that all begin their attempts again. */
  void renew() {
    view = requireNonNull(view).renewed(address.site(), 0);
  }

  /** Whether a portion was made in the host's view. Any other is from an attempt that is over. */
  boolean admits(Portion portion) {
    if (view == null && portion.fingerprint() != plan.digest()) {
      throw new BadInputException(
          "a portion was made with other settings. Give all sites the same. "
              + Fingerprint.RESET_ALL);
    }
    return view == null || portion.fingerprint() == view.digest();
  }

  void check(Greeting greeting) {
    String site = "site " + Names.quote(greeting.site());
    String differences = plan.shared().differences(new Fingerprint(greeting.settings()), "there");
    if (!differences.isEmpty()) {
      throw new BadInputException(
          "%s has other settings: %s. Give all sites the same. %s"
              .formatted(site, differences, Fingerprint.RESET_ALL));
    }
    String before = livesOfSites.putIfAbsent(greeting.site(), greeting.life());
    if (before != null && !before.equals(greeting.life())) {
      throw new BadInputException(
          site + " was reset, but this site was not. " + Fingerprint.RESET_ALL);
    }
  }

  private String nameOf(int site) {
    return plan.tracker().sites().get(site).name();
  }

  void save(ByteWriter out) {
    out.putStrings(livesOfSites);
    if (view != null) {
      view.write(out);
    }
  }

  void load(ByteReader in) {
    livesOfSites.putAll(in.getStrings());
    view = view == null ? null : View.read(in);
  }
}
