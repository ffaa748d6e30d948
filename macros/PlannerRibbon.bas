Attribute VB_Name = "PlannerRibbon"
' The ribbon's callbacks, which only the add-in has.
Option Explicit

Public Sub PlannerCheckClicked(control As Object)
    PlannerCheck
End Sub

Public Sub PlannerRunAllClicked(control As Object)
    PlannerRunAll
End Sub

Public Sub PlannerAcceptPlanClicked(control As Object)
    PlannerAcceptPlan
End Sub

Public Sub PlannerBuildTimetableClicked(control As Object)
    PlannerBuildTimetable
End Sub

Public Sub PlannerBlockVehiclesClicked(control As Object)
    PlannerBlockVehicles
End Sub

Public Sub PlannerEvenOutHeadwaysClicked(control As Object)
    PlannerEvenOutHeadways
End Sub

Public Sub PlannerImproveTransfersClicked(control As Object)
    PlannerImproveTransfers
End Sub

Public Sub PlannerCutDutiesClicked(control As Object)
    PlannerCutDuties
End Sub

Public Sub PlannerTestRobustnessClicked(control As Object)
    PlannerTestRobustness
End Sub

Public Sub PlannerImportGtfsClicked(control As Object)
    PlannerImportGtfs
End Sub

Public Sub PlannerImportTimetableClicked(control As Object)
    PlannerImportTimetable
End Sub

Public Sub PlannerImportRunningTimesClicked(control As Object)
    PlannerImportRunningTimes
End Sub

Public Sub PlannerExportGtfsClicked(control As Object)
    PlannerExportGtfs
End Sub
