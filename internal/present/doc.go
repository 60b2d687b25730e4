// Package present turns the jobs' results into tables and figures, once, for the command
// line, the screens and the report.
package present
