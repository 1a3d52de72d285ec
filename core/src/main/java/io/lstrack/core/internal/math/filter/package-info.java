/** What happens to a reading before the law sees it: filter, hold and weight. */
@NullMarked
package io.lstrack.core.internal.math.filter;

import org.jspecify.annotations.NullMarked;
