/** How results show themselves: cards, tables and numbers in words. */
@NullMarked
package org.flowtensor.internal.display;

import org.jspecify.annotations.NullMarked;
