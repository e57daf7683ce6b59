/** The flow chain: trips pass from OD pairs to paths to links, and times pass back. */
@NullMarked
package org.flowtensor.chain;

import org.jspecify.annotations.NullMarked;
