/**
 * The protocol as a driver on real topics sees it: records go in and come out as bytes. {@link
 * io.lstrack.core.internal.protocol.driver.SiteProtocol} makes a site's routers and hosts, so the
 * driver needs to know nothing of messages, plans or the keys in a store.
 */
@NullMarked
package io.lstrack.core.internal.protocol.driver;

import org.jspecify.annotations.NullMarked;
