/** The demo: the same made-up sensors through both laws on Kafka, against a direct solve. */
@NullMarked
package io.lstrack.cli.internal.demo;

import org.jspecify.annotations.NullMarked;
