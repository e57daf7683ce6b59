/**
 * Taking turns (section 3): schedules that say which group follows guidance on which day, their
 * flows, and who wins and loses.
 */
@NullMarked
package org.flowtensor.rotation;

import org.jspecify.annotations.NullMarked;
