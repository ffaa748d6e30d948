<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<customUI xmlns="http://schemas.microsoft.com/office/2009/07/customui">
  <ribbon>
    <tabs>
      <tab id="PlannerTab" label="Bus planner">
        <group id="PlannerGroupPlan" label="Plan">
          <button id="PlannerCheckButton" label="Check" size="large" imageMso="ErrorChecking"
            onAction="PlannerCheckClicked" supertip="List what is wrong with the inputs."/>
          <button id="PlannerRunAllButton" label="Run all" size="large" imageMso="MacroPlay"
            onAction="PlannerRunAllClicked" supertip="Run the Steps that the Settings sheet names."/>
          <button id="PlannerAcceptPlanButton" label="Accept plan" size="large" imageMso="AcceptInvitation"
            onAction="PlannerAcceptPlanClicked" supertip="Make Plan the new Trips, keeping a backup."/>
        </group>
        <group id="PlannerGroupStepByStep" label="Step by step">
          <button id="PlannerBuildTimetableButton" label="Build timetable" imageMso="TableInsert"
            onAction="PlannerBuildTimetableClicked" supertip="Make trips for lines that have Periods and no Trips."/>
          <button id="PlannerBlockVehiclesButton" label="Block vehicles" imageMso="ObjectsGroup"
            onAction="PlannerBlockVehiclesClicked" supertip="Chain the trips into the fewest buses."/>
          <button id="PlannerEvenOutHeadwaysButton" label="Even out headways" imageMso="AlignDistributeVertically"
            onAction="PlannerEvenOutHeadwaysClicked" supertip="Move trips of frequent lines to cut waiting."/>
          <button id="PlannerImproveTransfersButton" label="Improve transfers" imageMso="Refresh"
            onAction="PlannerImproveTransfersClicked" supertip="Move trips so that more connections work."/>
          <button id="PlannerCutDutiesButton" label="Cut duties" imageMso="Cut"
            onAction="PlannerCutDutiesClicked" supertip="Share the trips among the fewest drivers."/>
          <button id="PlannerTestRobustnessButton" label="Test robustness" imageMso="WhatIfAnalysisMenu"
            onAction="PlannerTestRobustnessClicked" supertip="Run all, then try the plan on days with delays."/>
        </group>
        <group id="PlannerGroupInAndOut" label="In and out">
          <button id="PlannerImportGtfsButton" label="Import GTFS" imageMso="ImportTextFile"
            onAction="PlannerImportGtfsClicked" supertip="Fill the input sheets from one day of a feed."/>
          <button id="PlannerImportTimetableButton" label="Import timetable" imageMso="ImportExcel"
            onAction="PlannerImportTimetableClicked" supertip="Read a typed timetable into Patterns and Trips."/>
          <button id="PlannerImportRunningTimesButton" label="Import running times" imageMso="StartAfterPrevious"
            onAction="PlannerImportRunningTimesClicked" supertip="Time the patterns from observed stop times."/>
          <button id="PlannerExportGtfsButton" label="Export GTFS" imageMso="ExportTextFile"
            onAction="PlannerExportGtfsClicked" supertip="Publish the plan as a feed."/>
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
